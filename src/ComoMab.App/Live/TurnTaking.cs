using System.Diagnostics;

namespace ComoMab.App;

/// <summary>
/// Makes a busy writer pause now and then, so that another process gets its turn at the run. The writer that won the last append
/// has the current state, while a rival must first read and decide again, so without a pause the rival would lose every race. It
/// cannot make itself known before it has won once, so even a writer that knows of no rival pauses, for at most a twelfth of its time.
/// </summary>
internal sealed class TurnTaking
{
    private static readonly TimeSpan s_leastPause = TimeSpan.FromMilliseconds(4);
    private static readonly TimeSpan s_turnAlone = TimeSpan.FromMilliseconds(200);
    private static readonly TimeSpan s_turnWithRival = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan s_rivalMemory = TimeSpan.FromSeconds(5);

    private TimeSpan _write;
    private long _turnBegan, _lastWon, _lastLost;

    /// <summary>Long enough for a rival to read, decide and append.</summary>
    private TimeSpan Pause => s_leastPause + (2 * _write);

    /// <summary>Notes an append that went through.</summary>
    /// <param name="began">When its deciding began.</param>
    public void Won(long began)
    {
        _turnBegan = _lastWon == 0 || Stopwatch.GetElapsedTime(_lastWon, began) >= Pause ? began : _turnBegan;
        _lastWon = Stopwatch.GetTimestamp();

        // The mean rises slowly, so that one slow write, such as the first, does not make a long pause.
        var took = Stopwatch.GetElapsedTime(began, _lastWon);
        _write += ((took < Pause ? took : Pause) - _write) / 8;
    }

    public void Lost()
    {
        _lastLost = Stopwatch.GetTimestamp();
        _lastWon = 0;
    }

    /// <summary>Waits if this writer has had the run to itself for a whole turn.</summary>
    public Task WaitAsync()
    {
        var hasRival = _lastLost != 0 && Stopwatch.GetElapsedTime(_lastLost) < s_rivalMemory;
        var (least, pauses) = hasRival ? (s_turnWithRival, 2) : (s_turnAlone, 12);
        var turn = Stopwatch.GetElapsedTime(_turnBegan);
        var left = Pause - Stopwatch.GetElapsedTime(_lastWon);
        if (_lastWon == 0 || left <= TimeSpan.Zero || turn < least || turn < pauses * Pause)
        {
            return Task.CompletedTask;
        }

        _lastWon = 0;
        return Task.Delay(left);
    }
}
