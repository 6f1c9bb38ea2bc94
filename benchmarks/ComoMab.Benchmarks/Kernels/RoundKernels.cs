using BenchmarkDotNet.Attributes;

namespace ComoMab.Benchmarks;

/// <summary>The parts of one stored round of <c>como-ucb</c> on the paper's scenario, after 100,000 rounds.</summary>
[MemoryDiagnoser]
public class RoundKernels
{
    private readonly Learner _learner = new(Decider.Default);
    private readonly EventWriter _writer = new();
    private readonly EventReader _reader = new();
    private readonly Workspace _run;
    private readonly RunEvent[] _round;
    private readonly byte[][] _bodies;

    public RoundKernels()
    {
        var beginning = Starting.Decide(
            Decider.Default, new StartRun { Run = "r", Scenario = ScenarioFile.Read(Bench.Wireless).Unwrap() });
        _run = Decider.Default.Open(beginning.Started, beginning.Problem);
        var events = new List<RunEvent>();
        _learner.Decide(_run, new PlayRounds { ToRound = 100_000 }, events);
        _round = [.. events.TakeLast(2)];
        _bodies = Array.ConvertAll(_round, happened => _writer.Write(0, happened, _run.Problem).ToArray());
    }

    [Benchmark]
    public RunEvent Decide() => _learner.NextSimulated(_run);

    [Benchmark]
    public void DecideObserveAndFold()
    {
        _run.Evolve(_learner.NextSimulated(_run));
        _run.Evolve(_learner.NextSimulated(_run));
    }

    [Benchmark]
    public int Write() =>
        _writer.Write(0, _round[0], _run.Problem).Length + _writer.Write(0, _round[1], _run.Problem).Length;

    [Benchmark]
    public bool Read() => _reader.Read(_bodies[0], 0, _run.Problem) == _reader.Read(_bodies[1], 0, _run.Problem);

    [Benchmark(OperationsPerInvoke = 1_000)]
    public EventHash Hash()
    {
        using var chain = new HashChain(default);
        for (var round = 0; round < 1_000; round++)
        {
            chain.Extend(_bodies[0]);
            chain.Extend(_bodies[1]);
        }

        return chain.Head;
    }
}
