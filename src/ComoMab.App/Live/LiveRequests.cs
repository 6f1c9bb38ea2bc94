namespace ComoMab.App;

internal sealed record DecideNext(string Run, SelectAction Command) : IOperation<Decision>, IRunRequest;

/// <summary>Asks for several decisions, in one durable write.</summary>
internal sealed record DecideMany(string Run, SelectActions Command) : IOperation<IReadOnlyList<Decision>>, IRunRequest;

/// <summary>Records rewards. The answer lists the reports that were skipped.</summary>
internal sealed record Observe(string Run, ObserveRewards Command) : IOperation<BatchReceipt>, IRunRequest;

/// <summary>Carries out any other command of a live run.</summary>
internal sealed record Record(string Run, RunCommand Command) : IOperation<Receipt>, IRunRequest;

internal sealed class LiveCommandHandler(IEventStore store, RunWriters writers, RunLoader loader, RunOutlines outlines)
    : IHandler<DecideNext, Decision>, IHandler<DecideMany, IReadOnlyList<Decision>>, IHandler<Observe, BatchReceipt>,
        IHandler<Record, Receipt>
{
    public async Task<Decision> Handle(DecideNext request, CancellationToken cancellationToken)
    {
        var served = await writers.ServeAsync(request.Run, request.Command, cancellationToken).ConfigureAwait(false);
        return await DecisionOfAsync(served, served.Transition.Decisions[0], cancellationToken).ConfigureAwait(false);
    }

    public async Task<IReadOnlyList<Decision>> Handle(DecideMany request, CancellationToken cancellationToken)
    {
        var served = await writers.ServeAsync(request.Run, request.Command, cancellationToken).ConfigureAwait(false);
        var decisions = new List<Decision>();
        foreach (var entry in served.Transition.Decisions)
        {
            decisions.Add(await DecisionOfAsync(served, entry, cancellationToken).ConfigureAwait(false));
        }

        return decisions;
    }

    public async Task<BatchReceipt> Handle(Observe request, CancellationToken cancellationToken)
    {
        var served = await writers.ServeAsync(request.Run, request.Command, cancellationToken).ConfigureAwait(false);
        var receipt = await ReceiptOfAsync(served, served.Transition.Position, cancellationToken).ConfigureAwait(false);
        return new BatchReceipt
        {
            Position = receipt.Position,
            Hash = receipt.Hash,
            Skipped = [.. served.Transition.Skipped.Select(skipped => Skipped.Of(skipped, request.Command.Reports[skipped.Index]))],
        };
    }

    public async Task<Receipt> Handle(Record request, CancellationToken cancellationToken)
    {
        var serving = request.Command is CloseRun close && !writers.Loaded().Exists(loaded => loaded.Id == request.Run)
            ? outlines.CloseAsync(request.Run, close, cancellationToken)
            : writers.ServeAsync(request.Run, Fingerprints.Added(request.Command), cancellationToken);
        var served = await serving.ConfigureAwait(false);
        return await ReceiptOfAsync(served, served.Transition.Position, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>A run remembers a decision's <c>COLUMN=VALUE</c> and not its arms, so a repeat looks those up as they were then.</summary>
    private async ValueTask<Decision> DecisionOfAsync(Served served, LedgerEntry entry, CancellationToken cancellation)
    {
        var run = served.After.Run;
        var selected = entry.Selected;
        if (selected.Restriction.Without is { Texts: [_, ..] texts, Arms: [] })
        {
            var then = run.Counts.ArmsChangedAt < entry.Position || !texts.Any(text => text.Contains('=')) ? run
                : (await loader.LoadAsync(run.Started.Run, Folding.To(entry.Round - 1), cancellation).ConfigureAwait(false)).Run;
            selected = selected with { Without = ArmNames.ForDecision(then.Setup, texts, "without").Arms };
        }

        return Decision.Of(selected, run.Setup, await ReceiptOfAsync(served, entry.Position, cancellation).ConfigureAwait(false));
    }

    private async ValueTask<Receipt> ReceiptOfAsync(Served served, long position, CancellationToken cancellation)
    {
        var hash = served.HashAt(position) ?? await store.HashAtAsync(served.After.Id, position, cancellation).ConfigureAwait(false)
            ?? throw StoreReading.NoSuchRun(served.After.Id);
        return new Receipt { Position = position, Hash = hash.ToString() };
    }
}
