using System.Buffers;
using Microsoft.Win32.SafeHandles;

namespace ComoMab.Cli;

/// <summary>Prints a run's events as they come. An interrupt, or a pipe that nobody reads any more, is its ordinary end.</summary>
internal static class EventFollower
{
    private const int BrokenPipe = 32;

    public static async Task<int> RunAsync(Invocation call, string run)
    {
        await using var pipe = call.Terminal.OutputIsStandard ? StandardPipe() : null;
        var output = pipe ?? call.Terminal.Output;
        var text = new ArrayBufferWriter<byte>();
        try
        {
            await foreach (var lines in EventFeed.FollowAsync(call.Runs.Store, run, 0, call.Cancellation))
            {
                text.ResetWrittenCount();
                foreach (var line in lines)
                {
                    text.Write([.. line.Text, (byte)'\n']);
                }

                await output.WriteAsync(text.WrittenMemory, CancellationToken.None);
                await output.FlushAsync(CancellationToken.None);
            }
        }
        catch (Exception end) when (end is OperationCanceledException or IOException { HResult: BrokenPipe })
        {
            // Every line so far is whole.
        }

        return ExitCode.Done;
    }

    /// <summary>The console's own stream hides a broken pipe, so <c>--follow | head</c> would never end.</summary>
    private static FileStream? StandardPipe()
    {
        var stream = OperatingSystem.IsWindows() ? null : new FileStream(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, 0);
        if (stream is { CanSeek: true })
        {
            stream.Dispose();
            return null;
        }

        return stream;
    }
}
