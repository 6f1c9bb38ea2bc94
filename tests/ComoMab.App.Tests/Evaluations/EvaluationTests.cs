using System.Globalization;
using ComoMab.Projections;
using ComoMab.Projections.Trials;

namespace ComoMab.App.Tests;

public sealed class EvaluationTests : IDisposable
{
    private const string Chances = """, "probability": "p" """;

    private readonly Scratch _files = new();
    private readonly RunService _runs = new(new InMemoryStore());

    public void Dispose()
    {
        _runs.Dispose();
        _files.Dispose();
    }

    [Fact]
    public void Uniform_shares_are_those_of_the_listed_actions()
    {
        for (var seed = 0; seed < 60; seed++)
        {
            var problem = new Problem(Sketch.Any(new Random(seed)));
            var (lineup, offers) = (new EnabledArms(problem, []), new AllowedActionsCache(0));
            var asked = new Restriction { Without = Selected.Of(seed % 2 == 0 ? [] : [seed % 6]) };
            var expected = ArmShares.Evenly(lineup, [.. problem.Space.Listed(1_000)!.Where(action => asked.Allows([.. action.Arms]))]);

            var counted = offers.UniformOf(offers.Of(lineup, asked));

            Assert.Equal(expected.Arms, counted.Arms);
            Assert.Equal(expected.Weights, counted.Weights, (first, second) => Math.Abs(first - second) < 1e-12);
        }
    }

    [Fact]
    public async Task A_log_that_favours_one_arm_gives_each_target_its_own_mean()
    {
        var evaluation = await EvaluateAsync(Rows(3_000, i => i % 10 == 0 ? "b,0.75,0.1" : "a,0.25,0.9"), Chances);
        var (logged, uniform, learned) = (evaluation.Targets[0], evaluation.Targets[1], evaluation.Targets[2]);

        Assert.Equal(["logged", "uniform", "learned"], evaluation.Targets.Select(target => target.Target));
        Assert.Equal([0.3, 0.5, 0.75], evaluation.Targets.Select(target => Math.Round(target.Value[0], 3)));
        Assert.Equal([3_000, 1_080], [logged.EffectiveRows, Math.Round(uniform.EffectiveRows)]);
        Assert.Equal((Finding.Better, "b"), (learned.Finding, learned.Arms![0]));
        Assert.StartsWith("learned: better than logged in click, with 0.45 more a decision", learned.Sentence, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Rows_with_counts_tell_what_their_single_rows_would()
    {
        var counted = await EvaluateAsync("arm,click,n\na,200,10000\nb,150,3000\nc,20,2000\n", """, "count": "n", "totals": true""");
        var single = await EvaluateAsync(
            Rows(15_000, i => i < 10_000 ? $"a,{(i < 200 ? 1 : 0)},1" : i < 13_000 ? $"b,{(i < 10_150 ? 1 : 0)},1"
                : $"c,{(i < 13_020 ? 1 : 0)},1"), "");

        Assert.Equal(single.Targets[0].High[0], counted.Targets[0].High[0], 1e-6);
        Assert.Equal(single.Targets[1].Low[0], counted.Targets[1].Low[0], 2e-4);
        Assert.Equal((true, "b"), (counted.Targets[2].Difference.Low[0] > 0, counted.Targets[2].Arms![0]));
        Assert.Contains(counted.Notes, note => note.Contains("has no probabilities", StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_log_without_probabilities_gives_no_verdict_without_its_assumption()
    {
        // The arms are equal, but the old system gave b to its best users, by something that it did not log.
        var log = Rows(6_000, i => i % 3 == 0 ? $"b,{i / 3 % 2}," : $"a,{(i % 10 == 1 ? 1 : 0)},");

        var targets = (await EvaluateAsync(log, "", "", 1, "uniform", "learned", "action:a", "action:b")).Targets;

        Assert.All(targets, target => Assert.Equal((false, Finding.Unclear), (target.Reliable, target.Finding)));
        Assert.All(targets, target => Assert.Matches(
            @"^\S+ if the old system chose by nothing but the context, [a-z ,]+ (better|worse) than logged", target.Sentence));
    }

    [Theory]
    [InlineData(40, "a,1,0.5", "effective rows", true)]
    [InlineData(4_000, "b,1,0.0001", "One row with a small probability", true)]
    public async Task Too_few_rows_or_one_huge_weight_is_not_reliable(int rows, string first, string reason, bool moreHelps)
    {
        var uniform = (await EvaluateAsync(Rows(rows, i => i == 0 ? first : $"{"ab"[i % 2]},{i / 2 % 2},0.5"), Chances)).Targets[1];

        Assert.Equal((false, Finding.Unclear, moreHelps), (uniform.Reliable, uniform.Finding, uniform.DataNeeded > 1));
        Assert.Contains(reason, uniform.Sentence, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_clear_gap_on_too_few_rows_is_not_called_a_finding()
    {
        var target = (await EvaluateAsync(Rows(120, i => i % 2 == 0 ? "a,0,0.5" : "b,1,0.5"), Chances, "", 1, "action:b")).Targets[0];

        Assert.True(target.Difference.Low[0] > 0, $"{target.Difference}");
        Assert.Equal((false, Finding.Unclear), (target.Reliable, target.Finding));
    }

    [Fact]
    public async Task A_few_clicks_are_not_reliable_however_many_rows_they_are_among()
    {
        var uniform = (await EvaluateAsync(Rows(3_000, i => $"{"ab"[i % 2]},{(i % 1_001 == 0 ? 1 : 0)},0.5"), Chances)).Targets[1];

        Assert.Contains("vary so rarely", Assert.Single(uniform.Reasons), StringComparison.Ordinal);
    }

    [Fact]
    public async Task An_arm_that_the_log_never_shows_is_unsupported_and_may_earn_anything()
    {
        var log = Rows(2_000, i => $"{"ab"[i % 2]},{i / 2 % 2},0.5");

        var targets = (await EvaluateAsync(log, Chances, """ "arms": ["a", "b", "c", "d"], """, 1, "uniform", "action:d")).Targets;

        Assert.Equal([(0.5, false), (1, false)], targets.Select(target => (target.Unsupported, target.Reliable)));
        Assert.True(targets[0].Low[0] <= 0.25 && targets[0].High[0] >= 0.75);
        Assert.Equal((0, 1), (Math.Round(targets[1].Low[0], 9), Math.Round(targets[1].High[0], 9)));
    }

    [Fact]
    public async Task Probabilities_of_whole_actions_are_found_out()
    {
        var uniform = (await EvaluateAsync(Rows(4_000, i => $"{"abcd"[i % 4]},{i / 4 % 2},0.1667"), Chances, count: 2)).Targets[1];

        Assert.Contains("weights average 3 and not 1", Assert.Single(uniform.Reasons), StringComparison.Ordinal);
    }

    [Fact]
    public async Task Learned_keeps_to_a_limit_on_a_mean()
    {
        _files.Write("log.csv", "arm,click,cost,p\n" + string.Concat(
            Enumerable.Range(0, 2_000).Select(i => i % 2 == 0 ? "a,0.2,0.1,0.5\n" : "b,0.8,0.9,0.5\n")));
        var scenario = ScenarioFile.Read(_files.Write("s.json", """
            {"objectives": [{"name": "click"}, {"name": "cost", "goal": "min"}], "actions": {"kind": "choose", "count": 1},
             "prefer": {"meanAtMost": {"cost": 0.3}}, "history": {"file": "log.csv", "key": ["arm"], "probability": "p"}}
            """)).Unwrap();

        var learned = (await _runs.EvaluateHistoryAsync(scenario).UnwrapAsync()).Targets[2];

        Assert.Equal([0.35, 0.3], learned.Value, (first, second) => Math.Abs(first - second) < 0.02);
        Assert.Equal(Finding.Mixed, learned.Finding);
    }

    [Theory]
    [InlineData("a,1,0.5,1\nb,0,0,1", "logged", "line 3", "not the probability")]
    [InlineData("a,1,0.5,1\nb,0,1.5,1", "logged", "line 3", "not the probability")]
    [InlineData("a,1,0.5,1\nb,0,,1", "logged", "line 3", "empty")]
    [InlineData("a,1,0.5,1\nb,0,0.5,2\nb,0,0.5,1", "logged", "line 3", "not an action")]
    [InlineData("a,1,0.5,1\nb,0,0.5,1\nb,0,0.5,2\nb,0,0.5,2", "logged", "line 4", "not an action")]
    [InlineData("a,1,0.5,1\nb,0,0.5,1", "lerned", "target \"lerned\"", "Did you mean \"learned\"")]
    [InlineData("a,1,0.5,1\nb,0,0.5,1", "holdout", "target \"holdout\"", "held out")]
    [InlineData("a,1,0.5,1\nb,0,0.5,1", "action:a", "target \"action:a\"", "not an action")]
    [InlineData("a,1,0.5,1\nb,0,0.5,1", "action:a,z", "target \"action:a,z\"", "\"z\"")]
    public async Task Bad_input_is_refused_with_its_place(string rows, string target, string place, string problem)
    {
        var refused = await Assert.ThrowsAsync<RefusalException>(
            () => EvaluateAsync($"arm,click,p,r\n{rows}\n", Chances + """, "round": "r" """, "", 2, target));

        Assert.Contains("log.csv", refused.Refusal.Place, StringComparison.Ordinal);
        Assert.Contains(place, refused.Refusal.Place, StringComparison.Ordinal);
        Assert.Contains(problem, refused.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Any_live_run_is_evaluated_to_finite_figures_that_repeat()
    {
        var evaluated = 0;
        for (var seed = 0; seed < 24; seed++)
        {
            var (lab, random) = (new Lab(), new Random(seed));
            var scenario = Sketch.AnyWithSettings(random) with { Holdout = seed % 2 == 0 ? new Holdout { Share = 0.3 } : null };
            await lab.ImproviseAsync(scenario, random, 100);

            var (first, second) = (await lab.Runs.EvaluateAsync("r"), await lab.Runs.EvaluateAsync("r"));

            Assert.Equal(first, second);
            evaluated += first.IsOk ? 1 : 0;
            Assert.All(first.IsOk ? first.ResultValue.Targets : [], target => Assert.All(
                Enumerable.Range(0, target.Value.Count),
                j => Assert.True(target.Low[j] <= target.Value[j] && target.Value[j] <= target.High[j]
                    && double.IsFinite(target.High[j] - target.Low[j] + target.Difference.High[j] - target.Difference.Low[j]))));
        }

        Assert.InRange(evaluated, 22, 24);
    }

    [Fact]
    public void A_run_counts_defaults_and_corrections_and_not_cancelled_decisions()
    {
        var story = Story.Live(
            Sketch.Choose(1, [0.5], [0.5]) with { Feedback = new Feedback { Waits = [new() { Rounds = 2 }], Default = [0] } });
        var first = story.Play(1, _ => [1])[0];
        story.When(new ObserveRewards { Reports = [Story.Report(1, Sketch.NameOf(first), 0.5).Reports[0] with { Correct = true }] });
        story.When(new CancelDecision { Round = story.Decide().Round });
        story.Play(4, _ => null);
        var projection = new RunEvaluation(Decider.Default.Registry, story.State.Run, ["logged"], 0, default);

        Decider.Default.Fold(RunState.Initial, story.Events, projection);

        var evaluation = projection.Finish();
        Assert.Equal((5, 0.1), (evaluation.Decisions, Math.Round(evaluation.Targets[0].Value[0], 12)));
    }

    [Fact]
    public void A_settled_learner_leaves_uniform_unsupported_unless_it_has_a_holdout()
    {
        var trial = new RunTrial("choose", "como-ucb", Rates.Clear, 3_000);

        var (alone, held) = (trial.Evaluate(1).Evaluation.Targets[1], (trial with { Holdout = 0.2 }).Evaluate(1).Evaluation.Targets[1]);

        Assert.InRange(alone.Unsupported, 0.6, 0.8);
        Assert.Contains("\"holdout\"", alone.Reasons[0], StringComparison.Ordinal);
        Assert.Equal((0, Finding.Worse), (held.Unsupported, held.Finding));
    }

    [SkippableFact]
    public async Task A_shop_s_log_predicts_what_its_random_policy_earned_and_promises_no_gain_from_noise()
    {
        var thompson = ScenarioFile.Read(Folders.Reference("../logs/fashion/thompson.json")).Unwrap();
        var uniform = (await _runs.EvaluateHistoryAsync(thompson).UnwrapAsync()).Targets[1];
        Assert.InRange(0.0138, uniform.Low[0], uniform.High[0]);

        var rows = File.ReadLines(Folders.Reference("../logs/fashion/random.csv")).Select(line => line.Split(',')).ToArray();
        var path = _files.Write("random.json", await File.ReadAllTextAsync(Folders.Reference("../logs/fashion/random.json")));
        string[] clicks = [.. rows.Select(row => row[2])];
        for (var shuffles = 0; shuffles < 6; new Random(shuffles++).Shuffle(clicks.AsSpan(1)))
        {
            _files.Write("random.csv", string.Concat(rows.Zip(clicks, (row, click) => $"{row[0]},{row[1]},{click},{row[3]}\n")));
            var learned = (await _runs.EvaluateHistoryAsync(ScenarioFile.Read(path).Unwrap()).UnwrapAsync()).Targets[2];
            Assert.Equal((Finding.Unclear, true), (learned.Finding, learned.Difference.Low[0] < 0));
        }
    }

    [Theory]
    [InlineData(0.0, 1)]
    [InlineData(0.5, 0)]
    public void A_trace_warns_when_its_arms_differ_mostly_by_noise(double spread, int warnings)
    {
        var random = new Random(1);
        _files.Write("log.csv", Rows(2_000, i => $"a{i % 40},{(random.NextDouble() < 0.1 + (spread * (i % 40) / 40) ? 1 : 0)},1"));
        var path = _files.Write("s.json", """
            {"objectives": [{"name": "click"}], "actions": {"kind": "choose", "count": 3},
             "environment": {"kind": "trace", "file": "log.csv", "key": ["arm"]}}
            """);

        Assert.Equal(warnings, TraceNoise.WarningsOn(ScenarioFile.Read(path).Unwrap()).Count);
    }

    private static string Rows(int count, Func<int, string> row) =>
        $"arm,click,p\n{string.Join('\n', Enumerable.Range(0, count).Select(row))}\n";

    private Task<Evaluation> EvaluateAsync(string log, string keys, string arms = "", int count = 1, params string[] targets)
    {
        _files.Write("log.csv", log);
        var path = _files.Write("s.json", string.Create(CultureInfo.InvariantCulture, $$"""
            {"objectives": [{"name": "click"}], {{arms}} "actions": {"kind": "choose", "count": {{count}} },
             "history": {"file": "log.csv", "key": ["arm"] {{keys}} } }
            """));
        return _runs.EvaluateHistoryAsync(ScenarioFile.Read(path).Unwrap(), new EvaluationSettings { Targets = targets }).UnwrapAsync();
    }
}
