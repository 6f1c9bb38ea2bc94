using System.Text;
using ComoMab.Projections;
using Microsoft.FSharp.Core;

namespace ComoMab.App.Tests;

/// <summary>A service over a store that a test can look into, and make fail.</summary>
internal sealed class Lab : TimeProvider, IEventStore, ISnapshotStore
{
    private long _timestamp;

    public Lab(InMemoryStore? events = null, Decider? decider = null)
    {
        Events = events ?? new InMemoryStore();
        Runs = new RunService(this, decider, this);
    }

    public InMemoryStore Events { get; }

    public RunService Runs { get; }

    public DateTimeOffset Now { get; set; } = new(2030, 1, 1, 0, 0, 0, TimeSpan.Zero);

    public List<Snapshot> Snapshots { get; } = [];

    /// <summary>Runs in place of an append, which it is given to call or not.</summary>
    public Func<Func<Task<bool>>, Task<bool>> OnAppend { get; set; } = append => append();

    public Func<EventBlock, EventBlock?> OnRead { get; set; } = block => block;

    public Action OnSnapshot { get; set; } = () => { };

    public long EventsRead { get; set; }

    public static RefusalException Outage => Refuse.As(RefusalKind.StoreUnavailable, "store", "It is down.", "Wait.");

    public override DateTimeOffset GetUtcNow() => Now;

    /// <summary>How long each piece of work seems to take.</summary>
    public TimeSpan Step { get; set; }

    public override long TimestampFrequency => TimeSpan.TicksPerSecond;

    public override long GetTimestamp() => Interlocked.Add(ref _timestamp, Step.Ticks);

    public Task<RunSummary> SimulateAsync(Scenario scenario, long rounds, int delay = 0) =>
        Runs.SimulateAsync(scenario, new Simulation { Id = "r", Rounds = rounds, Delay = delay }).UnwrapAsync();

    public async Task<string> ExportAsync(ExportFormat format = ExportFormat.Jsonl)
    {
        using var output = new MemoryStream();
        await Runs.ExportAsync("r", output, new() { Format = format }).UnwrapAsync();
        return Encoding.UTF8.GetString(output.ToArray());
    }

    /// <summary>Starts the live run r and sends it commands of every kind, of which many are refused.</summary>
    public async Task<List<Receipt>> ImproviseAsync(Scenario scenario, Random random, int commands)
    {
        var timed = scenario.Feedback with { WaitTime = TimeSpan.FromSeconds(9) };
        var run = await Runs.StartAsync(
            "r", random.Next(2) == 0 ? scenario : scenario with { Feedback = timed }, seed: 1).UnwrapAsync();
        var (decisions, receipts) = (new List<Decision>(), new List<Receipt>());
        double[] lowest = [.. scenario.Objectives.Select(o => o.Low)];
        for (var step = 0; step < commands; step++)
        {
            Now = Now.AddMilliseconds(random.Next(-200, 1_200));
            var arm = Sketch.NameOf(random.Next(6));
            if (decisions.Count == 0 || random.Next(3) == 0)
            {
                var decided = await run.DecideAsync(
                    random.Next(2) == 0 ? $"é \"{random.Next(step)}" : null, random.Next(4) == 0 ? [arm] : []);
                decisions.AddRange(decided.IsOk ? [decided.ResultValue] : []);
            }
            else if (await Other(
                decisions[^random.Next(1, Math.Min(decisions.Count, 4) + 1)], arm, step) is { IsOk: true } recorded)
            {
                receipts.Add(recorded.ResultValue);
            }
        }

        return [.. decisions, .. receipts];

        Task<FSharpResult<Receipt, Refusal>> Other(Decision recent, string arm, int step) => random.Next(16) switch
        {
            4 => run.ChangeAsync(new ChangeSetup { Sampling = (Sampling)(step % 2 * 2) }),
            5 => run.ObserveAllAsync([new() { Round = recent.Round, Correct = true, Rewards = [Reward.Of(recent.Arms[0], lowest)] }]),
            0 => run.CancelAsync(recent.Round),
            1 =>
                run.ChangeArmsAsync(random.Next(2) == 0
                    ? new ChangeArms { Disable = [arm] }
                    : new ChangeArms { Enable = ["user=0", "user=1"] }),
            2 when step % 3 == 0 =>
                run.ChangeArmsAsync(new ChangeArms { Add = [scenario.Arms[step % 6] with { Name = $"<new {step}>" }] }),
            3 =>
                run.PreferAsync(
                    new() { Preference = new() { Weights = new Dictionary<string, double> { ["x"] = random.Next(1, 3) } } }),
            _ => run.ObserveAsync(recent.Round, recent.Arms.Where(_ => random.Next(4) > 0).Select(name => new Reward
            {
                Arm = name,
                Values =
                    [.. scenario.Objectives.Select(
                        o => random.Next(5) == 0 ? (double?)null : o.High / (1 + ((recent.Round + name[0]) % 7)))],
            })),
        };
    }

    public Task<bool> AppendAsync(
        string run, long expectedCount, IAsyncEnumerable<EventBlock> blocks, CancellationToken cancellation) =>
        OnAppend(() => Events.AppendAsync(run, expectedCount, blocks, cancellation));

    public IAsyncEnumerable<EventBlock> ReadAsync(string run, long fromPosition, CancellationToken cancellation) =>
        Events.ReadAsync(run, fromPosition, cancellation).Select(block =>
        {
            EventsRead += block.Count;
            return OnRead(block)!;
        }).Where(block => block is not null);

    public Task<IReadOnlyList<string>> ListAsync(CancellationToken cancellation) => Events.ListAsync(cancellation);

    public Task SaveSnapshotAsync(string run, Snapshot snapshot, CancellationToken cancellation)
    {
        OnSnapshot();
        Snapshots.Add(snapshot);
        return Task.CompletedTask;
    }

    public Task<Snapshot?> FindSnapshotAsync(string run, long maxRounds, CancellationToken cancellation) =>
        Task.FromResult(
            Snapshots.Where(snapshot => snapshot.Rounds <= maxRounds).MaxBy(snapshot => snapshot.EventCount));

    public ValueTask DisposeAsync() => default;
}
