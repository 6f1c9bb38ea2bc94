using System.Diagnostics;
using System.Text.Json;

namespace ComoMab.Stores.Tests;

/// <summary>Runs the real <c>comomab</c> on a store.</summary>
internal static class ToolProcess
{
    /// <summary>The tool where it was built: the copy beside the tests lacks what their framework supplies.</summary>
    private static readonly string Assembly = Path.Combine(
        Folders.Repository,
        "src/ComoMab.Cli",
        Path.GetRelativePath(Path.Combine(Folders.Repository, "tests/ComoMab.Stores.Tests"), AppContext.BaseDirectory),
        "comomab.dll");

    public static Process Start(string store, params string[] arguments) => Process.Start(
        new ProcessStartInfo("dotnet", [Assembly, .. arguments])
        {
            Environment = { ["COMOMAB_STORE"] = store, ["COMOMAB_API_KEY"] = null },
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;

    /// <summary>The output of a command that must succeed.</summary>
    public static async Task<string> OutputAsync(string store, params string[] arguments)
    {
        using var tool = Start(store, arguments);
        var streams = await Task.WhenAll(tool.StandardOutput.ReadToEndAsync(), tool.StandardError.ReadToEndAsync());
        await tool.WaitForExitAsync();
        Assert.True(tool.ExitCode == 0, $"{arguments[0]} gave exit {tool.ExitCode}: {string.Concat(streams)}");
        return streams[0];
    }

    /// <summary>Runs a script in which <c>comomab</c> is the tool. Any failing line ends it.</summary>
    public static async Task<(int Code, string Output)> ShellAsync(string folder, string script)
    {
        string[] arguments = ["-eo", "pipefail", "-c", $"exec 2>&1; comomab() {{ dotnet '{Assembly}' \"$@\"; }}\n{script}"];
        using var shell = Process.Start(new ProcessStartInfo("bash", arguments)
        {
            WorkingDirectory = folder,
            Environment = { ["COMOMAB_STORE"] = null, ["COMOMAB_API_KEY"] = null },
            RedirectStandardOutput = true,
        })!;
        var output = await shell.StandardOutput.ReadToEndAsync();
        await shell.WaitForExitAsync();
        return (shell.ExitCode, output);
    }

    public static async Task<JsonElement> JsonAsync(string store, params string[] arguments) =>
        JsonElement.Parse(await OutputAsync(store, [.. arguments, "--json"]));
}
