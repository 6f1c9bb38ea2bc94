using System.Diagnostics.Metrics;
using System.Runtime.CompilerServices;

namespace ComoMab.App;

/// <summary>One figure of a run, or of one of its objectives.</summary>
internal readonly record struct RunFigure(string Run, string? Objective, double Value);

/// <summary>A metric with a figure for each of the live runs that were used last, which bounds its labels.</summary>
/// <param name="Name">Its name in OpenTelemetry.</param>
/// <param name="Description">Its meaning.</param>
/// <param name="IsCount">Whether it only grows.</param>
/// <param name="Read">Its figures for a run.</param>
internal sealed record RunMetric(string Name, string Description, bool IsCount, Func<RunView, IEnumerable<RunFigure>> Read);

/// <summary>The metrics of loaded runs. They are read from the runs' states when asked for, so a decision pays nothing for them.</summary>
internal static class RunMetrics
{
    public const int MostRuns = 200;

    private static readonly TimeSpan s_patience = TimeSpan.FromSeconds(2);
    private static readonly ConditionalWeakTable<RunWriters, object?> s_watched = [];
    private static readonly ConditionalWeakTable<RunView, RunHealth> s_health = [];

    static RunMetrics()
    {
        foreach (var metric in All)
        {
            _ = metric.IsCount
                ? Telemetry.Meter.CreateObservableCounter(metric.Name, () => Measure(metric), description: metric.Description)
                : (Instrument)Telemetry.Meter.CreateObservableGauge(metric.Name, () => Measure(metric), description: metric.Description);
        }
    }

    public static IReadOnlyList<RunMetric> All { get; } =
    [
        new("comomab.run.decisions", "The run's decisions.", true, run => One(run, run.Rounds)),
        new("comomab.run.open_decisions", "Those that wait for rewards.", false, run => One(run, run.Pending)),
        new("comomab.run.expired_decisions", "Those whose wait ended with a reward missing.", true, run => One(run, run.Counts.Expired)),
        new("comomab.run.expired_early_decisions", "Those cut short, as too many were open.", true, run =>
            One(run, run.Counts.ExpiredEarly)),
        new("comomab.run.mean_reward", "The mean reward of a decision.", false, run => Each(run, RunProjection.MeanReward(run))),
        new("comomab.run.drifted", "1 if rewards differ from what was learned.", false, run => Flags(run, HealthOf(run).Drifted)),
        new("comomab.run.reports_stopped", "1 if reports have stopped.", false, run => Flags(run, HealthOf(run).ReportsStopped)),
    ];

    /// <summary>Publishes the runs of a service through the library's meter, for as long as the service lives.</summary>
    public static void Watch(RunWriters writers) => s_watched.AddOrUpdate(writers, null);

    public static void Unwatch(RunWriters writers) => s_watched.Remove(writers);

    /// <summary>The runs that have figures, among those whose IDs have a prefix.</summary>
    public static List<FoldedRun> Shown(RunWriters writers, string prefix) =>
        [.. writers.Loaded().Where(each => each.Run.IsLive && each.Id.StartsWith(prefix, StringComparison.Ordinal)).Take(MostRuns)];

    /// <summary>Stops showing the runs that were deleted, or have moved to another server, as far as the store says so in time.</summary>
    public static async Task RefreshAsync(RunWriters writers, string prefix)
    {
        using var patience = new CancellationTokenSource(s_patience);
        await DropAsync().WaitAsync(patience.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        async Task DropAsync()
        {
            var cancellation = patience.Token;
            foreach (var loaded in Shown(writers, prefix))
            {
                await writers.DropIfStaleAsync(loaded, cancellation).ConfigureAwait(false);
            }
        }
    }

    private static List<Measurement<double>> Measure(RunMetric metric)
    {
        var services = s_watched.Select(each => each.Key).ToList();
        if (metric == All[0])
        {
            // A listener cannot wait, so the next collection sees what this finds.
            services.ForEach(writers => Task.Run(() => RefreshAsync(writers, "")));
        }

        return
        [
            .. services.SelectMany(writers => Shown(writers, "")).SelectMany(loaded => metric.Read(loaded.Run)).Select(figure =>
                figure.Objective is null
                    ? new Measurement<double>(figure.Value, new KeyValuePair<string, object?>("comomab.run", figure.Run))
                    : new Measurement<double>(figure.Value, new("comomab.run", figure.Run), new("comomab.objective", figure.Objective))),
        ];
    }

    private static RunHealth HealthOf(RunView run) => s_health.GetValue(run, RunHealth.Of);

    private static RunFigure[] One(RunView run, double value) => [new(run.Started.Run, null, value)];

    private static IEnumerable<RunFigure> Each(RunView run, IEnumerable<double?> values) => run.Objectives.Zip(values)
        .Where(pair => pair.Second is not null).Select(pair => new RunFigure(run.Started.Run, pair.First.Name, pair.Second!.Value));

    private static IEnumerable<RunFigure> Flags(RunView run, IReadOnlyList<string> names) =>
        Each(run, run.Objectives.Select(objective => (double?)(names.Contains(objective.Name) ? 1 : 0)));
}
