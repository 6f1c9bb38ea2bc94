namespace ComoMab.App;

/// <summary>One caller's command on its way through a run's writer.</summary>
/// <param name="Command">What to decide; null only to read the run.</param>
/// <param name="Cancellation">Keeps it from being decided, if that has not begun.</param>
internal sealed record WriteRequest(RunCommand? Command, CancellationToken Cancellation)
{
    private readonly TaskCompletionSource<Served> _answer = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Task<Served> Answer => _answer.Task.WaitAsync(Cancellation);

    /// <summary>What the latest attempt found. It counts only once that attempt is known to be durable.</summary>
    public Served Served { get; set; }

    public Exception? Failure { get; set; }

    public void Complete() => _ = Failure switch
    {
        null => _answer.TrySetResult(Served),
        OperationCanceledException => _answer.TrySetCanceled(Cancellation),
        _ => _answer.TrySetException(Failure),
    };
}

/// <summary>What a request found.</summary>
/// <param name="After">The run just after it.</param>
/// <param name="Transition">What it caused.</param>
/// <param name="Hashes">The hashes of the events that it caused.</param>
internal readonly record struct Served(FoldedRun After, Transition Transition, IReadOnlyList<EventHash> Hashes)
{
    /// <summary>The hash of an event; null if it is neither the last nor one of the request's own.</summary>
    public EventHash? HashAt(long position) => (After.Run.EventCount - position) switch
    {
        1 => After.Head,
        var fromEnd => fromEnd <= Hashes.Count ? Hashes[^(int)fromEnd] : null,
    };
}
