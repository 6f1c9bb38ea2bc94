namespace ComoMab.Benchmarks;

/// <summary>A known truth against which <c>recommend</c> is tried, again and again, with new arms and rewards for each seed.</summary>
/// <param name="Name">What it is.</param>
/// <param name="Places">How many arms an action has.</param>
/// <param name="ArmCount">How many arms there are.</param>
/// <param name="MeansOf">Draws the true means of the arm with an index.</param>
internal sealed record CoverageTrial(string Name, int Places, int ArmCount, Func<int, Random, double[]> MeansOf)
{
    public static IReadOnlyList<CoverageTrial> All { get; } =
    [
        new("3 of 34 equal arms, 300 rows each", 3, 34, (_, _) => [0.1]) { Rows = 300 },
        new("5 of 50 at 2 to 5 %, 2,000 rounds", 5, 50, Between(0.02, 0.05)) { Rounds = 2_000 },
        new("10 of 200 at 10 to 60 %, 300 rounds", 10, 200, Between(0.1, 0.6)) { Rounds = 300 },
        new("10 of 200 at 2 to 5 %, 300 rounds", 10, 200, Between(0.02, 0.05)) { Rounds = 300 },
        new("2 of 4, 300 rounds", 2, 4, Between(0.2, 0.8)) { Rounds = 300 },
        new("10 of 200 at 10 to 60 %, 15 rows each", 10, 200, Between(0.1, 0.6)) { Rows = 15 },
        new("1 good arm among 60, 100 rows each", 1, 60, (arm, _) => [arm == 0 ? 0.25 : 0.05]) { Rows = 100 },
        new("3 of 100 with a heavy tail, 500 rows each", 3, 100, (_, random) => [0.003 / Math.Pow(0.001 + random.NextDouble(), 0.6)])
        {
            Rows = 500,
        },
        new("2 of 12 in two objectives, 500 rounds", 2, 12, (_, random) => [random.NextDouble(), 0.2 * random.NextDouble()])
        {
            Rounds = 500,
        },
        new("2 of 30 skewed measurements, 60 rounds", 2, 30, Between(0.01, 0.012)) { Rounds = 60, Concentration = 200 },
    ];

    /// <summary>How many rows of history each arm has.</summary>
    public int Rows { get; init; }

    /// <summary>How many rounds the policy plays.</summary>
    public int Rounds { get; init; }

    /// <summary>That of Beta rewards; null for rewards of 0 or 1.</summary>
    public double? Concentration { get; init; }

    public IEnumerable<string> Policies => Rounds > 0 ? ["como-ts", "como-bayes"] : ["como-bayes"];

    /// <summary>The shares of the trials that came out right, and the mean errors in the first objective.</summary>
    public (double Covered, double WithinRisk, double Bias, double RawBias) Run(string policy, int trials)
    {
        var outcomes = Enumerable.Range(0, trials).Select(seed => Try(policy, seed)).ToList();
        return (
            outcomes.Average(outcome => outcome.Covered),
            outcomes.Average(outcome => outcome.WithinRisk),
            outcomes.Average(outcome => outcome.Bias),
            outcomes.Average(outcome => outcome.RawBias));
    }

    private static Func<int, Random, double[]> Between(double low, double high) => (_, random) =>
        [low + ((high - low) * random.NextDouble())];

    private (double Covered, double WithinRisk, double Bias, double RawBias) Try(string policy, int seed)
    {
        var scenario = ScenarioOf(new Random(seed)).WithPolicy(policy);
        var state = Decider.Default.Handle(RunState.Initial, new StartRun { Run = "trial", Scenario = scenario, Seed = (ulong)seed })
            .Unwrap().State;
        var run = Decider.Default.Handle(state, new PlayRounds { ToRound = Rounds }).Unwrap().State.Run;
        var problem = run.EnabledArms.Problem;
        var points = Recommendation.Of(run, RequestContext.Empty).Points.Where(point => !point.Safer).ToList();
        var actions = points.ConvertAll(point => new Choice(point.Arms.Select(name => problem.IndexOf(name, "arms")).ToValueList()));
        var truths = actions.ConvertAll(
            action => problem.Objectives.Select((_, j) => problem.ValueOf(action, j, arm => problem.Arms[arm].Means![j])).ToList());
        return (
            points.Zip(truths, (point, truth) => truth.Select((value, j) => point.Low[j] <= value && value <= point.High[j] ? 1 : 0)
                .Average()).Average(),
            points.Zip(actions, (point, action) => problem.Truth!.GapOf(action) <= point.Risk + 1e-9 ? 1 : 0).Average(),
            points.Zip(truths, (point, truth) => point.Value[0] - truth[0]).Average(),
            points.Zip(truths, (point, truth) => point.Observed[0] - truth[0]).Average());
    }

    private Scenario ScenarioOf(Random random)
    {
        var arms = Enumerable.Range(0, ArmCount).Select(arm => new Arm { Name = $"a{arm}", Means = MeansOf(arm, random) }).ToList();
        return new Scenario
        {
            Objectives = [.. arms[0].Means!.Select((_, j) => new Objective { Name = $"o{j}" })],
            Arms = arms,
            Actions = ChooseActions.Exactly(Places),
            Environment = Concentration is { } concentration ? new BetaRewards { Concentration = concentration } : new BernoulliRewards(),
            History = Rows == 0 ? null : new History
            {
                Arms = [.. arms.Select(arm => new ArmHistory { Arm = arm.Name, Samples = [.. arm.Means!.Select(SampleOf)] })],
            },
        };

        Sample SampleOf(double rate)
        {
            var mean = Enumerable.Range(0, Rows).Count(_ => random.NextDouble() < rate) / (double)Rows;
            return new Sample { Count = Rows, Mean = mean, Variance = mean * (1 - mean) };
        }
    }
}
