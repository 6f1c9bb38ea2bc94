using System.Diagnostics;

namespace ComoMab.Stores.Tests;

/// <summary>A PostgreSQL server of one test's own. It lives in a shell that stops it when its input closes.</summary>
internal sealed class CrashablePostgres : IAsyncDisposable
{
    private const string Script = """
        set -eu; source .ci/postgres; echo "$COMOMAB_TEST_POSTGRES"; echo "$postgres_folder"
        while read -r action; do postgres_run pg_ctl "$action" -s -w -D data -l log -m immediate >&2; echo done; done
        """;

    private readonly Process _shell;

    /// <summary>Skips the calling [SkippableFact] when PostgreSQL's programs are not named.</summary>
    public CrashablePostgres()
    {
        Skip.If(
            string.IsNullOrEmpty(Environment.GetEnvironmentVariable("COMOMAB_TEST_POSTGRES_BIN")),
            "Set COMOMAB_TEST_POSTGRES_BIN to the folder of PostgreSQL's programs.");
        _shell = Process.Start(new ProcessStartInfo("bash", ["-c", Script])
        {
            WorkingDirectory = Folders.Repository,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        })!;
        Url = _shell.StandardOutput.ReadLine() ?? throw new InvalidOperationException("PostgreSQL did not start.");
        Folder = _shell.StandardOutput.ReadLine()!;
    }

    public string Url { get; }

    /// <summary>The server's own, with its files in <c>data</c>.</summary>
    public string Folder { get; }

    /// <summary>Stops without a checkpoint, so that the next start must recover from the log.</summary>
    public Task CrashAsync() => ControlAsync("stop");

    public Task RestartAsync() => ControlAsync("restart");

    public async ValueTask DisposeAsync()
    {
        _shell.StandardInput.Close();
        await _shell.WaitForExitAsync();
        _shell.Dispose();
    }

    private async Task ControlAsync(string action)
    {
        await _shell.StandardInput.WriteLineAsync(action);
        Assert.Equal("done", await _shell.StandardOutput.ReadLineAsync());
    }
}
