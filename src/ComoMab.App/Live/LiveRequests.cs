using System.Security.Cryptography;
using MediatR;

namespace ComoMab.App;

/// <summary>Starts a live run, or finds it started with the same set-up. The answer is whether it is new.</summary>
internal sealed record StartLiveRun(string Run, Scenario Scenario, ulong? Seed) : IRequest<bool>;

internal sealed record DecideNext(string Run, SelectAction Command) : IRequest<Decision>;

internal sealed record Record(string Run, RunCommand Command) : IRequest<Receipt>;

internal sealed class StartLiveRunHandler(IEventStore store, Decider decider, RunLoader loader, TimeProvider clock)
    : IRequestHandler<StartLiveRun, bool>
{
    public async Task<bool> Handle(StartLiveRun request, CancellationToken cancellationToken)
    {
        var beginning = Starting.Decide(decider, new StartRun
        {
            Run = request.Run,
            Scenario = request.Scenario,
            Seed = request.Seed ?? BitConverter.ToUInt64(RandomNumberGenerator.GetBytes(sizeof(ulong))),
            IsLive = true,
            Time = clock.GetUtcNow(),
        });
        using var blocks = new BlockWriter(0, default);
        var events = new EventWriter();
        foreach (var happened in beginning.Events)
        {
            blocks.Add(events.Write(blocks.Position, happened, beginning.Problem));
        }

        cancellationToken.ThrowIfCancellationRequested();
        var isNew = await store.AppendAsync(request.Run, blocks.Take()).ConfigureAwait(false);
        var isThere = isNew || await SameSetup
            .IsStoredAsync(loader, beginning, request.Seed is not null, cancellationToken).ConfigureAwait(false);
        return isThere ? isNew : throw StoreReading.BeingWritten(request.Run);
    }
}

internal sealed class LiveCommandHandler(IEventStore store, RunDesks desks)
    : IRequestHandler<DecideNext, Decision>, IRequestHandler<Record, Receipt>
{
    public async Task<Decision> Handle(DecideNext request, CancellationToken cancellationToken)
    {
        var served = await desks.ServeAsync(request.Run, request.Command, cancellationToken).ConfigureAwait(false);
        var run = served.After.Run;
        var entry = request.Command.Key is { } key ? run.Ledger.Find(key) : run.Ledger.Find(run.Rounds);
        return Decision.Of(
            entry!.Selected, run.Problem, await ReceiptOfAsync(served, cancellationToken).ConfigureAwait(false));
    }

    public async Task<Receipt> Handle(Record request, CancellationToken cancellationToken) => await ReceiptOfAsync(
        await desks.ServeAsync(request.Run, request.Command, cancellationToken)
            .ConfigureAwait(false), cancellationToken)
        .ConfigureAwait(false);

    private async ValueTask<Receipt> ReceiptOfAsync(Served served, CancellationToken cancellation)
    {
        var (after, position) = served;
        var hash = position == after.Run.EventCount - 1 ? after.Head
            : await store.HashAtAsync(after.Id, position, cancellation).ConfigureAwait(false)
                ?? throw StoreReading.NoSuchRun(after.Id);
        return new Receipt { Position = position, Hash = hash.ToString() };
    }
}
