using MediatR;
using Microsoft.Extensions.DependencyInjection;

namespace ComoMab.App;

/// <summary>
/// The handler of every request. They live in a container of their own, so that they neither see nor disturb a host's
/// use of MediatR, and are listed rather than scanned for, which would slow every command's start.
/// </summary>
internal static class Handlers
{
    public static ServiceProvider Build(IEventStore store, Decider decider, TimeProvider clock) =>
        new ServiceCollection()
        .AddSingleton(store).AddSingleton(decider).AddSingleton(clock)
        .AddSingleton<SnapshotCache>().AddSingleton<RunLoader>().AddSingleton<RunDesks>()
        .AddSingleton<IRequestHandler<SimulateRun, RunSummary>, SimulateRunHandler>()
        .AddSingleton<IRequestHandler<ComparePolicies, Comparison>, ComparePoliciesHandler>()
        .AddSingleton<IRequestHandler<ReadCourse, RunCourse>, StoredCurves>()
        .AddSingleton<IRequestHandler<StartLiveRun, bool>, StartLiveRunHandler>()
        .AddSingleton<IRequestHandler<DecideNext, Decision>, LiveCommandHandler>()
        .AddSingleton<IRequestHandler<Record, Receipt>, LiveCommandHandler>()
        .AddSingleton<IRequestHandler<ReadRun, FoldedRun>, CurrentRunHandler>()
        .AddSingleton<IRequestHandler<Summarise, RunSummary>, CurrentRunHandler>()
        .AddSingleton<IRequestHandler<Recommend, Recommendation>, CurrentRunHandler>()
        .AddSingleton<IRequestHandler<Replay, RunSummary>, PastRunHandler>()
        .AddSingleton<IRequestHandler<Explain, Explanation>, PastRunHandler>()
        .AddSingleton<IRequestHandler<ListRuns, IReadOnlyList<StoredRun>>, ListRunsHandler>()
        .AddSingleton<IRequestHandler<ExportEvents, long>, ExportHandler>()
        .AddSingleton<IRequestHandler<ExportObservations, long>, ExportHandler>()
        .AddSingleton<IRequestHandler<VerifyRun, Verification>, VerifyHandler>()
        .AddSingleton<IRequestHandler<VerifyFile, Verification>, VerifyHandler>()
        .AddSingleton<IRequestHandler<ImportFile, Verification>, ImportHandler>()
        .BuildServiceProvider();
}
