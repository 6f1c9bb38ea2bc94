namespace ComoMab.Projections.Trials;

/// <summary>The arms' true rates in a trial.</summary>
internal enum Rates
{
    /// <summary>All are 30 %.</summary>
    Equal,

    /// <summary>They are 20 to 30 %, and 50 % for the arms of one action.</summary>
    Clear,

    /// <summary>They are 1 to 3 %, and the log favours some actions up to 55 times over others.</summary>
    Rare,
}

/// <summary>An evaluation, and what each of its targets truly earns.</summary>
internal sealed record Judged(Evaluation Evaluation, IReadOnlyList<double> Truths)
{
    public TargetEstimate Learned => Evaluation.Targets.Single(target => target.Target == "learned");

    /// <summary>Whether its sentence says so, be it under an assumption.</summary>
    public bool CallsLearnedBetter => Learned.Sentence.Contains("better than logged", StringComparison.Ordinal);

    public bool Covers(int target) =>
        Evaluation.Targets[target].Low[0] <= Truths[target] + 1e-9 && Truths[target] <= Evaluation.Targets[target].High[0] + 1e-9;

    /// <summary>Whether the interval of a target's difference holds the true one. The first target is <c>logged</c>.</summary>
    public bool CoversDifference(int target) => Truths[target] - Truths[0] is var truth
        && Evaluation.Targets[target].Difference.Low[0] <= truth + 1e-9 && truth <= Evaluation.Targets[target].Difference.High[0] + 1e-9;
}

/// <summary>
/// A seeded log of 0/1 rewards whose truth is known. The old system plays each action with a random chance of its own. With a context,
/// those chances and the rates differ between two devices, and a number that means nothing comes with each request.
/// </summary>
internal sealed record LogTrial(string Kind, bool HasContext, Rates Rates)
{
    public static IReadOnlyList<string> Kinds { get; } = ["choose", "assign", "path", "list"];

    public int Decisions { get; init; } = 2_000;

    public bool HasProbabilities { get; init; } = true;

    /// <summary>Twelve arms, which are also the edges of a grid of three by three nodes. All actions of a kind weigh the same.</summary>
    public static Scenario ScenarioOf(string kind)
    {
        var edges = Enumerable.Range(0, 9).SelectMany(node => new[] { (From: node, To: node + 1), (From: node, To: node + 3) })
            .Where(edge => edge.To < 9 && (edge.To - edge.From == 3 || edge.To % 3 > 0));
        return new Scenario
        {
            Objectives = [new Objective { Name = "click" }],
            Arms =
            [
                .. edges.Select(
                    (edge, arm) => new Arm { Name = $"a{arm}" }.WithColumn("from", $"{edge.From}").WithColumn("to", $"{edge.To}")
                    .WithColumn("slot", $"{arm % 3}").WithColumn("item", $"{arm / 3}")),
            ],
            Actions = kind switch
            {
                "choose" => ChooseActions.Exactly(3),
                "assign" => new AssignActions { Each = "slot", To = "item" },
                "path" => new PathActions { Source = "0", Target = "8" },
                _ => new ListActions { Items = [.. Enumerable.Range(0, 12).Select(Item)] },
            },
        };

        static IReadOnlyList<WeightedArm> Item(int first) =>
            [new() { Arm = $"a{first}", Weights = [0.75] }, new() { Arm = $"a{(first + 5) % 12}", Weights = [0.25] }];
    }

    public static double[] RatesOf(Rates rates, Problem problem, Random random)
    {
        var best = problem.Listed![random.Next(problem.Listed.Count)];
        return [.. problem.Arms.Select((_, arm) => rates switch
        {
            Rates.Equal => 0.3,
            Rates.Clear => best.Arms.Contains(arm) ? 0.5 : 0.2 + (0.1 * random.NextDouble()),
            _ => 0.01 + (0.02 * random.NextDouble()),
        })];
    }

    /// <summary>Evaluates <c>logged</c>, <c>uniform</c>, <c>learned</c> and one action.</summary>
    public Judged Run(int seed)
    {
        var random = new Random(seed);
        var scenario = ScenarioOf(Kind);
        var parts = new Dictionary<string, FeatureKind> { ["device"] = FeatureKind.Category, ["hour"] = FeatureKind.Number };
        var problem = new Problem(scenario = HasContext ? scenario with { Context = parts } : scenario);
        var actions = problem.Space.Listed(1_000)!;
        var devices = Enumerable.Range(0, HasContext ? 2 : 1).Select(device =>
        {
            double[] odds = [.. actions.Select(_ => Math.Exp((Rates == Rates.Rare ? 4 : 2) * random.NextDouble()))];
            return new Device($"d{device}", RatesOf(Rates, problem, random), [.. odds.Select(odd => odd / odds.Sum())], actions);
        }).ToList();
        var rows = RowsOf(devices, actions, random);
        var model = new LogModel(scenario);
        var always = actions[random.Next(actions.Count)];
        rows.ForEach(row => model.Add(row.Arm, row.Rewards, new RequestContext(scenario.Context.ToNameMap(), row.Context)));
        var log = new HistoryLog("log.csv", rows) { HasProbabilities = HasProbabilities, HasRounds = true, HasContexts = HasContext };
        var evaluation = Evaluator.OfHistory(
            Decider.Default.Registry,
            scenario with { History = new History { Arms = [], Log = new(log) } },
            ["logged", "uniform", "learned", $"action:{string.Join(',', problem.NamesOf(always.Arms))}"],
            (ulong)seed,
            default);
        return new Judged(evaluation,
        [
            devices.Average(device => actions.Select((action, index) => device.Chances[index] * Worth(action, device.Rates)).Sum()),
            devices.Average(device => actions.Average(action => Worth(action, device.Rates))),
            devices.Average(device => Enumerable.Range(0, HasContext ? 4 : 1).Average(hour => Worth(Settled(device, hour), device.Rates))),
            devices.Average(device => Worth(always, device.Rates)),
        ]);

        double Worth(Choice action, double[] rates) => problem.ValueOf(action, 0, arm => rates[arm]);

        Choice Settled(Device device, int hour)
        {
            var means = new double[problem.Arms.Count];
            model.Predict(HasContext ? new RequestContext(parts.ToNameMap(), [device.Name, hour]) : RequestContext.Empty, means);
            return actions.MaxBy(action => Worth(action, means));
        }
    }

    private List<MeasuredRow> RowsOf(List<Device> devices, IReadOnlyList<Choice> actions, Random random)
    {
        var rows = new List<MeasuredRow>();
        for (var round = 0; round < Decisions; round++)
        {
            var device = devices[random.Next(devices.Count)];
            var hour = random.Next(4);
            var point = random.NextDouble();
            var index = Array.FindIndex(device.Chances, chance => (point -= chance) < 0);
            foreach (var arm in actions[Math.Max(0, index)].Arms)
            {
                var row = new MeasuredRow(1, HasContext ? 2 : 0, line => $"log.csv, line {line}") { Arm = arm, Round = $"{round}" };
                row.Probability = HasProbabilities ? device.OfArm[arm] : double.NaN;
                row.Rewards[0] = random.NextDouble() < device.Rates[arm] ? 1 : 0;
                ((ReadOnlySpan<ContextValue>)[device.Name, hour])[..row.Context.Length].CopyTo(row.Context);
                rows.Add(row);
            }
        }

        return rows;
    }

    private sealed record Device(string Name, double[] Rates, double[] Chances, IReadOnlyList<Choice> Actions)
    {
        public double[] OfArm { get; } =
            [.. Rates.Select((_, arm) => Chances.Where((_, index) => Actions[index].Arms.Contains(arm)).Sum())];
    }
}
