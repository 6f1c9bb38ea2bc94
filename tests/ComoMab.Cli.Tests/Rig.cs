using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;

namespace ComoMab.Cli.Tests;

internal sealed record Outcome(int Code, string Output, string Error)
{
    public JsonNode Json => JsonNode.Parse(Output)!;

    public Outcome Done()
    {
        Assert.True(Code == 0, $"Exit {Code}: {Error}{Output}");
        return this;
    }

    public string Text(string field) => Json[field]!.ToString();
}

/// <summary>A scratch folder with a store, and the tool, to call in this process or as a real one.</summary>
internal sealed class Rig : IDisposable
{
    public static string Executable { get; } = Path.Combine(AppContext.BaseDirectory, "comomab");

    public static string Wireless { get; } = Path.Combine(Folders.Repository, "examples", "scenarios", "wireless.json");

    public Scratch Files { get; } = new();

    /// <summary>What is typed at the terminal; null if there is none.</summary>
    public string? Typed { get; set; }

    public string Store => Files.PathOf("comomab.db");

    public static async Task<Outcome> FinishAsync(Process process)
    {
        using (process)
        {
            var (output, error) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
            await process.WaitForExitAsync();
            return new Outcome(process.ExitCode, await output, await error);
        }
    }

    public async Task<Outcome> CallAsync(params string[] args)
    {
        using var output = new MemoryStream();
        using var error = new StringWriter();
        using var keyboard = Typed is null ? null : new StringReader(Typed);
        var code = await Tool.RunAsync(
            args, new Terminal(output, error, name => name == "COMOMAB_STORE" ? Store : null) { Keyboard = keyboard }, default);
        return new Outcome(code, Encoding.UTF8.GetString(output.ToArray()), error.ToString());
    }

    public async Task<Outcome> JsonAsync(params string[] args) => (await CallAsync([.. args, "--json"])).Done();

    public Process Start(params string[] args) => StartProgram(Executable, args);

    /// <summary>Runs a script in the scratch folder, with the tool on the path. Any failing line ends it.</summary>
    public Task<Outcome> ShellAsync(string script)
    {
        Skip.If(OperatingSystem.IsWindows(), "It needs bash.");
        return FinishAsync(StartProgram("bash", ["-eo", "pipefail", "-c", script]));
    }

    public void Dispose() => Files.Dispose();

    private Process StartProgram(string program, string[] args) => Process.Start(new ProcessStartInfo(program, args)
    {
        WorkingDirectory = Files.Folder,
        RedirectStandardOutput = true,
        RedirectStandardError = true,
        Environment =
        {
            ["COMOMAB_STORE"] = null,
            ["PATH"] = AppContext.BaseDirectory + Path.PathSeparator + Environment.GetEnvironmentVariable("PATH"),
        },
    })!;
}
