using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.RegularExpressions;

namespace ComoMab.Stores.Tests;

/// <summary>A real <c>comomab serve</c> on a free loopback port.</summary>
internal sealed partial class ServerProcess : IDisposable
{
    private readonly Process _process;
    private readonly TaskCompletionSource<Uri> _address = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly ConcurrentQueue<string> _log = new();

    public ServerProcess(string store)
    {
        _process = ToolProcess.Start(store, "serve", "--urls", "http://127.0.0.1:0");
        _process.OutputDataReceived += Note;
        _process.ErrorDataReceived += Note;
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
    }

    public Task<Uri> Address => _address.Task;

    public string Log => string.Join('\n', _log);

    public void Kill()
    {
        _process.Kill();
        _process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        _process.Dispose();
    }

    [GeneratedRegex(@"http://127\.0\.0\.1:[1-9][0-9]*")]
    private static partial Regex ListeningAddress();

    private void Note(object sender, DataReceivedEventArgs line)
    {
        _log.Enqueue(line.Data ?? "");
        if (ListeningAddress().Match(line.Data ?? "") is { Success: true } found)
        {
            _address.TrySetResult(new Uri(found.Value));
        }
    }
}
