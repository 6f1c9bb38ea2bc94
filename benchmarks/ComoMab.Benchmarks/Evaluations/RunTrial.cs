namespace ComoMab.Projections.Trials;

/// <summary>A seeded simulation of one of <see cref="LogTrial"/>'s problems, to evaluate or to watch the holdout of.</summary>
internal sealed record RunTrial(string Kind, string Policy, Rates Rates, long Rounds)
{
    /// <summary>The share of a uniform holdout; 0 for none.</summary>
    public double Holdout { get; init; }

    public double Work { get; init; } = Redraws.UsualWork;

    /// <summary>Evaluates <c>logged</c>, <c>uniform</c> and <c>learned</c>.</summary>
    public Judged Evaluate(int seed)
    {
        var decider = Decider.Default;
        var (problem, start) = Start(seed);
        var played = decider.Handle(start.State, new PlayRounds { ToRound = Rounds }).Unwrap();
        var projection =
            new RunEvaluation(decider.Registry, played.State.Run, ["logged", "uniform", "learned"], (ulong)seed, default, Work);
        decider.Fold(RunState.Initial, start.Events.Concat(played.Events), projection);
        var evaluation = projection.Finish();
        var settled = evaluation.Targets[2].Arms?.Select(name => problem.IndexOf(name, "learned")).ToList();
        return new Judged(evaluation,
        [
            played.Events.OfType<ActionSelected>().Where(decision => !decision.Holdout)
                .Average(decision => Worth(problem, decision.Action)),
            UniformWorth(problem),

            // Arms with equal records tie, and the learner then has no one action.
            settled is null ? problem.Space.Listed(1_000)!.Max(action => Worth(problem, action))
                : Worth(problem, problem.Space.Find(settled)!.Value),
        ]);
    }

    /// <summary>The lift after every so many rounds, with the true one: the learner's mean worth so far less the baseline's.</summary>
    public IEnumerable<(Lift Lift, double Truth)> Looks(int seed, int every)
    {
        var (problem, played) = Start(seed);
        var sum = 0.0;
        var count = 0;
        var baseline = UniformWorth(problem);
        for (var round = every; round <= Rounds; round += every)
        {
            played = Decider.Default.Handle(played.State, new PlayRounds { ToRound = round }).Unwrap();
            foreach (var decision in played.Events.OfType<ActionSelected>().Where(decision => !decision.Holdout))
            {
                sum = sum + Worth(problem, decision.Action);
                count = count + 1;
            }

            yield return (Lift.AllOf(played.State.Run)[0], (sum / count) - baseline);
        }
    }

    private static double Worth(Problem problem, Choice action) => problem.ValueOf(action, 0, arm => problem.Arms[arm].Means![0]);

    private static double UniformWorth(Problem problem) => problem.Space.Listed(1_000)!.Average(action => Worth(problem, action));

    private (Problem Problem, Transition Start) Start(int seed)
    {
        var scenario = LogTrial.ScenarioOf(Kind).WithPolicy(Policy);
        var rates = LogTrial.RatesOf(Rates, new Problem(scenario), new Random(seed));
        scenario = scenario with
        {
            Arms = [.. scenario.Arms.Zip(rates, (arm, rate) => arm with { Means = [rate] })],
            Environment = new BernoulliRewards(),
            Holdout = Holdout > 0 ? new Holdout { Share = Holdout } : null,
        };
        var start = new StartRun { Run = "trial", Scenario = scenario, Seed = (ulong)seed };
        return (new Problem(scenario), Decider.Default.Handle(RunState.Initial, start).Unwrap());
    }
}
