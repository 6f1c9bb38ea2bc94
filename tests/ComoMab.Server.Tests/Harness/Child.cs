using System.Diagnostics;
using System.Text.RegularExpressions;

namespace ComoMab.Server.Tests;

/// <summary>A process that a test has started in a folder, and that does not outlive the test.</summary>
internal sealed partial class Child : IDisposable
{
    private static readonly TimeSpan s_patience = TimeSpan.FromMinutes(3);

    private readonly Process _process;
    private readonly Task<string> _errors;

    public Child(string folder, string[] command, params (string Name, string Value)[] variables)
    {
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            WorkingDirectory = folder,
            Environment = { ["COMOMAB_STORE"] = null, ["COMOMAB_API_KEY"] = null, ["no_proxy"] = "127.0.0.1" },
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        Array.ForEach(variables, variable => start.Environment[variable.Name] = variable.Value);
        _process = Process.Start(start)!;
        _errors = _process.StandardError.ReadToEndAsync();
    }

    public static string[] Tool { get; } = Built("src/ComoMab.Cli", "comomab.dll");

    public static string[] Serve { get; } = [.. Tool, "serve", "--urls", "http://127.0.0.1:0"];

    /// <summary>The command for a project's program, in the configuration that the tests were built in.</summary>
    public static string[] Built(string project, string assembly)
    {
        var tests = Path.Combine(Folders.Repository, "tests/ComoMab.Server.Tests");
        var output = Path.GetRelativePath(tests, AppContext.BaseDirectory);
        return ["dotnet", Path.Combine(Folders.Repository, project, output, assembly)];
    }

    /// <summary>The output of a command that must succeed.</summary>
    public static async Task<string> OutputAsync(string folder, params string[] command)
    {
        using var child = new Child(folder, command);
        var (code, output, errors) = await child.EndAsync();
        Assert.True(code == 0, $"Exit {code}: {output}{errors}");
        return output;
    }

    /// <summary>A client for the one address that the process says it listens on.</summary>
    public async Task<ApiClient> ListeningAsync()
    {
        while (await _process.StandardOutput.ReadLineAsync().WaitAsync(s_patience) is { } line)
        {
            if (Listening().Match(line) is { Success: true } match)
            {
                Assert.Matches(@"^http://127\.0\.0\.1:\d+$", match.Groups[1].Value);
                return new ApiClient(match.Groups[1].Value);
            }
        }

        throw new InvalidOperationException(await _errors);
    }

    public Task SignalAsync(string signal) => OutputAsync(".", "bash", "-c", $"kill -{signal} {_process.Id}");

    public async Task<(int Code, string Output, string Errors)> EndAsync()
    {
        var output = await _process.StandardOutput.ReadToEndAsync().WaitAsync(s_patience);
        await _process.WaitForExitAsync();
        return (_process.ExitCode, output, await _errors);
    }

    /// <summary>Sends SIGKILL, if it still runs.</summary>
    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
    }

    [GeneratedRegex("[Ll]istening on:? (.*)")]
    private static partial Regex Listening();
}
