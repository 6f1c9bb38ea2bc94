using System.Diagnostics;

namespace ComoMab.Benchmarks;

/// <summary>A made-up product whose truth is known, with its live run under default settings.</summary>
internal abstract class Product(int seed)
{
    private RunState _state = RunState.Initial;

    public RunView Run => _state.Run;

    /// <summary>Is told how many milliseconds each command took.</summary>
    public Action<RunCommand, double>? Timed { get; set; }

    protected Random Random { get; } = new(seed);

    protected static double Logistic(double logit) => 1 / (1 + Math.Exp(-logit));

    protected double Normal(double deviation) =>
        deviation * Math.Sqrt(-2 * Math.Log(1 - Random.NextDouble())) * Math.Cos(2 * Math.PI * Random.NextDouble());

    protected double[] Normals(int count, double deviation) => [.. Enumerable.Range(0, count).Select(_ => Normal(deviation))];

    protected double Coin(double chance) => Random.NextDouble() < chance ? 1 : 0;

    protected void Start(Scenario scenario) =>
        Send(new StartRun { Run = "product", Scenario = scenario, Seed = (ulong)seed, IsLive = true });

    /// <summary>Makes a batch of decisions, and then takes the reports that they get.</summary>
    /// <param name="requests">The requests.</param>
    /// <param name="answer">Gives the report, or null, from a request's index, its round and the names of its arms.</param>
    protected void Play(SelectAction[] requests, Func<int, long, string[], RewardReport?> answer)
    {
        RewardReport[] reports =
        [
            .. Send(new SelectActions { Requests = requests }).OfType<ActionSelected>()
                .Select((decision, index) => answer(index, decision.Round, [.. Run.Setup.NamesOf(decision.Arms)])).OfType<RewardReport>(),
        ];
        if (reports.Length > 0)
        {
            Send(new ObserveRewards { Reports = reports });
        }
    }

    protected IReadOnlyList<RunEvent> Send(RunCommand command)
    {
        var began = Stopwatch.GetTimestamp();
        var done = Decider.Default.Handle(_state, command).Unwrap();
        Timed?.Invoke(command, Stopwatch.GetElapsedTime(began).TotalMilliseconds);
        _state = done.State;
        return done.Events;
    }
}
