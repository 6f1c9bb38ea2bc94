using BenchmarkDotNet.Attributes;

namespace ComoMab.Benchmarks;

/// <summary>The parts of one stored round of <c>como-ucb</c> on the paper's scenario, after 100,000 rounds.</summary>
[MemoryDiagnoser]
public class RoundKernels
{
    private const int Batch = 128;

    private readonly EventWriter _writer = new();
    private readonly EventReader _reader = new();
    private readonly RunEvent[] _round;
    private readonly byte[][] _bodies;
    private RunState _state;

    public RoundKernels()
    {
        var start = new StartRun { Run = "r", Scenario = ScenarioFile.Read(Bench.Wireless).Unwrap() };
        var started = Decider.Default.Handle(RunState.Initial, start).Unwrap();
        var played = Decider.Default.Handle(started.State, new PlayRounds { ToRound = 100_000 }).Unwrap();
        _state = played.State;
        _round = [.. played.Events.TakeLast(2)];
        _bodies = Array.ConvertAll(_round, happened => _writer.Write(0, happened, _state.Run.Setup).ToArray());
    }

    [Benchmark]
    public RunEvent Decide()
    {
        using var bench = RoundScratch.Of(_state.Run, Decider.Default.Registry);
        return RunRules.NextSimulated(bench, _state.Run);
    }

    [Benchmark(OperationsPerInvoke = Batch)]
    public void DecideObserveAndFold() =>
        _state = Decider.Default.Handle(_state, new PlayRounds { ToRound = _state.Run.Rounds + Batch }).Unwrap().State;

    [Benchmark]
    public int Write() =>
        _writer.Write(0, _round[0], _state.Run.Setup).Length + _writer.Write(0, _round[1], _state.Run.Setup).Length;

    [Benchmark]
    public bool Read() => _reader.Read(_bodies[0], 0, _state.Run.Setup) == _reader.Read(_bodies[1], 0, _state.Run.Setup);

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
