using System.Text;

namespace ComoMab.App.Tests;

/// <summary>Candidates, rankings, outcomes, users and texts, all in one stored run.</summary>
public class RequestShapeTests
{
    private static readonly Scenario s_shelf = new()
    {
        Objectives = [new() { Name = "click" }, new() { Name = "sale", Per = EarnedPer.Action }],
        Actions = new RankActions { Count = 3, GroupLimits = [new() { Column = "own", Value = "yes", Min = 1 }] },
        Features = new Dictionary<string, FeatureKind> { ["title"] = FeatureKind.Text },
        Context = new Dictionary<string, FeatureKind> { ["query"] = FeatureKind.Text, ["near"] = FeatureKind.Vector },
        Holdout = new() { Share = 0.3, FromRequest = true },
        Sticky = TimeSpan.FromDays(7),
    };

    public static TheoryData<string> Faults => [.. BadRequests.Keys];

    private static Dictionary<string, SelectAction> BadRequests => new()
    {
        ["repeated"] = Request(0) with { Candidates = [Item(0), Item(1), Item(0)], Baseline = [] },
        ["are not an action"] = Request(0) with { Baseline = ["i0", "i9"] },
        ["needs 1 arms"] = Request(0) with { Candidates = [Item(1), Item(3), Item(5)], Baseline = [] },
        ["the first had 2"] = Near(1, 2, 3),
        ["not finite"] = Near(1, double.NaN),
        ["4,096"] = Near(new double[5_000]),
    };

    [Fact]
    public async Task Such_a_run_goes_on_after_a_restart_and_is_verified_explained_and_evaluated_without_holding_a_user_or_a_text()
    {
        var store = new InMemoryStore();
        for (var life = 0; life < 2; life++)
        {
            await using var service = new RunService(store);
            var run = life == 0
                ? await service.StartAsync("r", s_shelf, seed: 1).UnwrapAsync()
                : await service.OpenAsync("r").UnwrapAsync();
            foreach (var visit in Enumerable.Range(150 * life, 150))
            {
                var decision = await run.DecideAsync(Request(visit)).UnwrapAsync();
                Reward[] clicks = [new() { Arm = decision.Arms[0], Values = [visit % 2, null] }];
                await run.ObserveAsync(new() { Reports = [Report(decision.Round, seen: 1) with { Rewards = clicks }] }).UnwrapAsync();
            }
        }

        await using var runs = new RunService(store);
        using var exported = new MemoryStream();
        await runs.ExportAsync("r", exported).UnwrapAsync();
        var text = Encoding.UTF8.GetString(exported.ToArray());
        var evaluation = await runs.EvaluateAsync("r").UnwrapAsync();
        var lifts = (await runs.ReplayAsync("r").UnwrapAsync()).Lift;

        Assert.True((await runs.VerifyAsync("r").UnwrapAsync()).Ok);
        Assert.Contains("of 6 candidates", (await runs.ExplainAsync("r", 300).UnwrapAsync()).Sentences[0]);
        Assert.Equal(["logged", "holdout"], evaluation.Targets.Select(target => target.Target));
        Assert.Equal([0.5, 1], evaluation.Logged.Value, (wanted, found) => Math.Abs(wanted - found) < 0.02);
        Assert.Equal(lifts.Select(lift => lift.Learner!.Value), evaluation.Logged.Value);
        Assert.Equal(lifts.Select(lift => -lift.High!.Value), evaluation.Targets[1].Difference.Low);
        Assert.Contains("\"sticky\":true", text);
        Assert.DoesNotMatch("visitor|galoshes|headline", text);
    }

    [Fact]
    public async Task An_endless_catalogue_stops_growing_and_its_run_verifies()
    {
        var lab = new Lab();
        var scenario = new Scenario { Objectives = [new() { Name = "click" }], Actions = new RankActions { Count = 6 } };
        var run = await lab.Runs.StartAsync("r", scenario, seed: 1).UnwrapAsync();
        for (var batch = 0; batch < 40; batch++)
        {
            lab.Now += TimeSpan.FromDays(1);
            var decisions = await run.DecideAllAsync(Enumerable.Range(500 * batch, 500).Select(visit =>
                new SelectAction { Candidates = [.. Enumerable.Range(6 * visit, 6).Select(item => new Arm { Name = $"i{item}" })] }))
                    .UnwrapAsync();
            await run.ObserveAllAsync(decisions.Select(each =>
                new RewardReport { Round = each.Round, Rewards = [.. each.Arms.Select(arm => Reward.Of(arm, arm[^1] % 2))] }))
                    .UnwrapAsync();
        }

        await lab.Runs.DisposeAsync();
        var resumed = new Lab(lab.Events) { Now = lab.Now };
        resumed.Snapshots.AddRange(lab.Snapshots);
        await resumed.Runs.Live("r").DecideAsync(new SelectAction { Candidates = [Item(0), Item(119_999)] }).UnwrapAsync();

        Assert.InRange((await resumed.Runs.ReplayAsync("r").UnwrapAsync()).Arms.Count, 50_000, 80_000);
        Assert.True((await resumed.Runs.VerifyAsync("r").UnwrapAsync()).Ok);
    }

    [Theory]
    [MemberData(nameof(Faults))]
    public async Task A_bad_request_is_refused_and_stores_nothing(string fault)
    {
        await using var runs = new RunService(new InMemoryStore());
        var run = await runs.StartAsync("r", s_shelf).UnwrapAsync();
        var first = await run.DecideAsync(Request(7)).UnwrapAsync();

        Assert.Contains(fault, (await run.DecideAsync(BadRequests[fault])).ErrorValue.Problem);
        Assert.Equal(first.Hash, (await runs.ReplayAsync("r").UnwrapAsync()).Head);
    }

    [Theory]
    [InlineData(4, "sale", "has 3 places")]
    [InlineData(3, "click", "Each arm earns its own")]
    public async Task A_bad_report_is_refused_and_stores_nothing(int seen, string objective, string fault)
    {
        await using var runs = new RunService(new InMemoryStore());
        var run = await runs.StartAsync("r", s_shelf).UnwrapAsync();
        var first = await run.DecideAsync(Request(0)).UnwrapAsync();

        Assert.Contains(fault, (await run.ObserveAsync(new() { Reports = [Report(1, seen, objective)] })).ErrorValue.Problem);
        Assert.Equal(first.Hash, (await runs.ReplayAsync("r").UnwrapAsync()).Head);
    }

    private static RewardReport Report(long round, int seen, string objective = "sale") =>
        new() { Round = round, Seen = seen, Outcome = new Dictionary<string, double> { [objective] = 1 } };

    private static Arm Item(int item) =>
        new Arm { Name = $"i{item}" }.WithColumn("own", item % 2 == 0 ? "yes" : "no").WithColumn("title", $"headline {item}");

    private static SelectAction Near(params double[] vector) =>
        Request(0) with { Context = new Dictionary<string, ContextValue> { ["near"] = ContextValue.FromVector(vector) } };

    private static SelectAction Request(int visit) => new()
    {
        Candidates = [.. Enumerable.Range(visit % 3, 6).Select(Item)],
        Baseline = ["i2", "i3", "i4"],
        User = $"visitor{visit % 200}",
        Context = new Dictionary<string, ContextValue> { ["query"] = "red galoshes", ["near"] = ContextValue.FromVector([0.5, visit % 5]) },
    };
}
