namespace ComoMab.App;

/// <summary>The one way in which decided events reach a store: they are written, chained, and appended at the expected count.</summary>
/// <param name="store">The store.</param>
/// <param name="run">The run's ID.</param>
/// <param name="stored">What the store is taken to hold; null for nothing.</param>
/// <param name="events">A writer that has served the run before, and so knows its arms.</param>
internal sealed class RunAppender(IEventStore store, string run, FoldedRun? stored, EventWriter? events = null) : IDisposable
{
    private readonly BlockWriter _blocks = new(stored?.Run.EventCount ?? 0, stored?.Head ?? default);
    private readonly EventWriter _events = events ?? new EventWriter();

    /// <summary>The position of the next event.</summary>
    public long Position => _blocks.Position;

    public EventHash Head => _blocks.Head;

    /// <param name="decided">The events.</param>
    /// <param name="after">The run after them.</param>
    /// <param name="hashes">Takes each one's hash.</param>
    public void Add(IReadOnlyList<RunEvent> decided, RunState after, List<EventHash>? hashes = null)
    {
        var setup = after.Run.Setup;
        for (var index = 0; index < decided.Count; index++)
        {
            var hash = _blocks.Add(_events.Write(_blocks.Position, decided[index], setup));
            hashes?.Add(hash);
        }
    }

    /// <summary>Appends all that was added since the last call, whole or not at all. There must be something.</summary>
    /// <returns>How many bytes that was; null if the store holds other events than it was taken to.</returns>
    public async Task<long?> AppendAsync()
    {
        var blocks = _blocks.Take();
        return await store.AppendAsync(run, blocks[0].FirstPosition, blocks.ToAsyncEnumerable(), CancellationToken.None)
            .ConfigureAwait(false)
            ? blocks.Sum(block => (long)block.Bodies.Length)
            : null;
    }

    public void Dispose() => _blocks.Dispose();
}
