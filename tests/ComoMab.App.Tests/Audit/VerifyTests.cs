using System.Text;
using System.Text.RegularExpressions;
using ComoMab.Projections;

namespace ComoMab.App.Tests;

public sealed class VerifyTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [SeededProperty(MaxTest = 60)]
    public async Task Any_simulation_verifies_with_its_rewards(Draws draws)
    {
        var lab = new Lab();
        var summary = await lab.SimulateAsync(Sketch.AnyWithSettings(draws.Random()), 60, delay: draws.Random().Next(8));

        var result = await lab.Runs.VerifyAsync("r", [summary.Head!]).UnwrapAsync();

        Assert.True(result is { Ok: true, Rounds: 60, DecisionsChecked: true, RewardsChecked: true }, result.Reason);
        Assert.Equal(
            result, await VerifyAsync(Forgery.Chained(Forgery.Lines(await lab.ExportAsync()).Select(Forgery.BodyOf))));
    }

    [SeededProperty(MaxTest = 60)]
    public async Task Any_live_run_verifies_with_every_receipt_and_explains_every_round(Draws draws)
    {
        var (lab, random) = (new Lab(), draws.Random());
        var receipts = await lab.ImproviseAsync(Sketch.AnyWithSettings(random), random, 90);
        var lines = Forgery.Lines(await lab.ExportAsync());

        var result = await lab.Runs.VerifyAsync("r", receipts.Select(receipt => receipt.Hash)).UnwrapAsync();

        Assert.True(result is { Ok: true, RewardsChecked: false }, result.Reason);
        Assert.All(receipts, receipt => Assert.Equal(receipt.Hash, Forgery.HashOf(lines[(int)receipt.Position])));
        Assert.Equal(
            lines.Count(line => line.Contains("\"without\"", StringComparison.Ordinal)), result.RestrictedRounds);
        foreach (var decision in receipts.OfType<Decision>().Where((_, index) => index % 5 == 0))
        {
            Assert.Equal(decision.Arms, (await lab.Runs.ExplainAsync("r", decision.Round).UnwrapAsync()).Arms);
        }
    }

    [Fact]
    public async Task What_an_operator_could_have_steered_by_is_counted()
    {
        var lab = new Lab();
        var run = await lab.Runs.StartAsync(
            "r", Sketch.Equal(1, of: 3) with { Feedback = new() { Waits = [new() { Rounds = 3 }] } }, seed: 9).UnwrapAsync();
        await run.DecideAsync().UnwrapAsync();
        await run.DecideAsync(without: ["a"]).UnwrapAsync();
        await run.ObserveAsync(2, [Reward.Of("b", 1, 1)]).UnwrapAsync();
        await run.CancelAsync((await run.DecideAsync().UnwrapAsync()).Round).UnwrapAsync();
        await run.ChangeArmsAsync(new() { Disable = ["a"] }).UnwrapAsync();
        await run.DecideAsync().UnwrapAsync();
        await run.DecideAsync().UnwrapAsync();

        var result = await lab.Runs.VerifyAsync("r").UnwrapAsync();

        Assert.True(
            result is { Seed: 9, RestrictedRounds: 1, CancelledRounds: 1, UnobservedRounds: 3, Changes: 1 },
            $"{result}");
    }

    [Theory]
    [InlineData(0, "\"maxArmsPerAction\":1", "\"maxArmsPerAction\":2", "maxArmsPerAction")]
    [InlineData(0, "\"policy\":\"como-ucb\"", "\"policy\":\"llr\"", "two different policies")]
    [InlineData(9, "\"frontSize\":\"", "\"frontSize\":\"1", "frontSize")]
    [InlineData(9, "\"probability\":[^,}]*", "\"probability\":0.01", "probability")]
    [InlineData(9, "}$", ",\"without\":[\"a\",\"a\"]}", "details")]
    [InlineData(9, "}$", ",\"time\":\"2030-01-01T00:00:00.000Z\"}", "time")]
    [InlineData(9, "}$", ",\"round\":1}", "does not fit the format")]
    [InlineData(9, "$", ",\"data\":{}", "does not fit the format")]
    [InlineData(9, "\"position\":9", "\"position\":8", "position is 8")]
    [InlineData(9, "ActionSelected.*", "HistoryLoaded\",\"data\":{\"history\":{\"arms\":[]}}", "second event")]
    [InlineData(10, @"\[.", "[0.5", "rewards of round 5")]
    public async Task A_forgery_is_caught_although_every_hash_fits(
        int position, string pattern, string replacement, string reason)
    {
        var lab = new Lab();
        await lab.SimulateAsync(Sketch.Equal(1, of: 3), 10);

        var result = await VerifyAsync(
            Forgery.Rehashed(
                Forgery.Lines(await lab.ExportAsync()), position, body => Regex.Replace(body, pattern, replacement)));

        Assert.Equal((false, position), (result.Ok, result.FirstBadPosition));
        Assert.Contains(reason, result.Reason, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(4, "\"throughRound\":1", "\"throughRound\":2")]
    [InlineData(4, "RoundsExpired\",\"data\":{\"throughRound\":1", "DecisionCancelled\",\"data\":{\"round\":7")]
    [InlineData(2, "2030-01-01T00:00", "2029-12-31T23:59")]
    [InlineData(2, "\"key\":\"2\"", "\"key\":\"1\"")]
    [InlineData(3, "[1,1]", "[1,2]")]
    [InlineData(3, "\"b\"", "\"c\"")]
    [InlineData(5, "00:01:00", "00:01:01")]
    public async Task A_live_forgery_is_caught_although_every_hash_fits(int position, string before, string after)
    {
        var lab = new Lab();
        var run = await lab.Runs.StartAsync(
            "r", Sketch.Equal(1, of: 3) with { Feedback = new() { WaitTime = TimeSpan.FromMinutes(1) } }).UnwrapAsync();
        await run.DecideAsync("1").UnwrapAsync();
        await run.DecideAsync("2").UnwrapAsync();
        await run.ObserveAsync(2, [Reward.Of("b", 1, 1)]).UnwrapAsync();
        lab.Now = lab.Now.AddMinutes(1);
        await run.DecideAsync().UnwrapAsync();

        var forged = Forgery.Rehashed(Forgery.Lines(await lab.ExportAsync()), position, body =>
            body.Replace(before, after, StringComparison.Ordinal));

        Assert.Equal(position, (await VerifyAsync(forged)).FirstBadPosition);
    }

    [Theory]
    [InlineData(3, @"\[""."",", "[", "not an action")]
    [InlineData(3, "\"round\":2", "\"round\":3", "round 2 is next")]
    [InlineData(4, @":\[.", ":[2", "outside its range")]
    [InlineData(4, "\"round\":2", "\"round\":1", "records the round")]
    public async Task What_is_impossible_is_caught_even_without_the_policy_and_the_environment(
        int position, string pattern, string replacement, string reason)
    {
        var lab = new Lab();
        await lab.SimulateAsync(Sketch.Equal(2, of: 3), 5);
        var foreign = Forgery.Rehashed(Forgery.Lines(await lab.ExportAsync()), 0, body =>
            Regex.Replace(body, "como-ucb|\"bernoulli\"", name =>
                name.Value == "como-ucb" ? "own" : "\"custom\",\"name\":\"own\""));

        var result = await VerifyAsync(
            Forgery.Rehashed(foreign, position, body => Regex.Replace(body, pattern, replacement)));

        Assert.True(
            await VerifyAsync(foreign) is { FirstBadPosition: null, DecisionsChecked: false, RewardsChecked: false });
        Assert.Equal(position, result.FirstBadPosition);
        Assert.Contains(reason, result.Reason, StringComparison.Ordinal);
    }

    [Fact]
    public async Task An_expiry_must_be_followed_by_the_write_that_it_was_due_for()
    {
        var lab = new Lab();
        var run = await lab.Runs.StartAsync("r", Sketch.Equal(1, of: 3) with { Feedback = new() { Waits = [new() { Rounds = 1 }] } })
            .UnwrapAsync();
        await Task.WhenAll(run.DecideAsync(), run.DecideAsync(), run.DecideAsync());
        var lines = Forgery.Lines(await lab.ExportAsync());

        var early = Forgery.Rehashed(lines, 4, body =>
            Regex.Replace(body, "ActionSelected.*\"time", "DecisionCancelled\",\"data\":{\"round\":2,\"time"));
        var import = await new Lab().Runs.ImportAsync(_scratch.Write("cut.jsonl", string.Join('\n', lines[..4])));

        Assert.Equal("The event before it was due only ahead of a decision.", (await VerifyAsync(early)).Reason);
        Assert.Equal("The history ends in the middle of a write.", import.ErrorValue.Problem);
    }

    [Theory]
    [InlineData(0, "\"format\":3", "\"format\":4", "The history is in format 4")]
    [InlineData(0, "\"sampling\"", "\"mood\":1,\"sampling\"", "\"mood\" is unknown")]
    [InlineData(3, "ActionSelected", "ActionUndone", "\"ActionUndone\" is unknown")]
    [InlineData(3, "}$", ",\"note\":1}", "\"note\" is unknown")]
    public async Task What_a_later_release_wrote_is_refused_as_that_unless_its_hash_is_wrong(
        int position, string pattern, string replacement, string problem)
    {
        var lab = new Lab();
        await lab.SimulateAsync(Sketch.Equal(1, of: 3), 2);
        var newer = Forgery.Rehashed(Forgery.Lines(await lab.ExportAsync()), position, body => Regex.Replace(body, pattern, replacement));
        lab.OnRead = block => new EventBlock
        {
            FirstPosition = block.FirstPosition,
            Count = block.Count,
            Previous = block.Previous,
            Head = block.Head,
            Bodies = System.Text.Encoding.UTF8.GetBytes(string.Concat(newer.Select(line => Forgery.BodyOf(line) + "\n"))),
        };

        var refusal = (await lab.Runs.VerifyFileAsync(_scratch.Write("newer.jsonl", string.Join('\n', newer)))).ErrorValue;

        Assert.Equal((RefusalKind.Invalid, RefusalKind.NewerRelease, position), (refusal.Kind, refusal.Code, refusal.Location.Position));
        Assert.Contains(problem, refusal.Problem, StringComparison.Ordinal);
        Assert.Equal("Use a newer release of ComoMab.", refusal.Remedy);
        Assert.NotNull((await lab.Runs.VerifyAsync("r").UnwrapAsync()).FirstBadPosition);
    }

    [Fact]
    public async Task Without_its_policy_a_run_replays_and_only_its_chain_is_checked()
    {
        var maker = new Lab(decider: Decider.Default.WithPolicy(new Greedy()));
        var summary = await maker.SimulateAsync(Sketch.Equal(1, of: 3).WithPolicy("greedy"), 20);
        var stranger = new Lab(maker.Events);

        var result = await stranger.Runs.VerifyAsync("r").UnwrapAsync();

        Assert.True(
            result is { Ok: false, FirstBadPosition: null, DecisionsChecked: false, RewardsChecked: true, Rounds: 20 });
        Assert.True((await maker.Runs.VerifyAsync("r").UnwrapAsync()).Ok);
        Assert.Equal(summary, await stranger.Runs.ReplayAsync("r").UnwrapAsync());
        Assert.Null((await stranger.Runs.ExplainAsync("r", 9).UnwrapAsync()).Value);
        Assert.Contains(
            "greedy", (await new Lab().Runs.ImportAsync(_scratch.Write("own.jsonl", await maker.ExportAsync())))
            .ErrorValue.Problem, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_change_inside_a_store_fails_verification_replay_and_export()
    {
        var lab = new Lab();
        await lab.SimulateAsync(Sketch.Equal(1, of: 3), 100);
        lab.OnRead = block =>
            Changed(block, Regex.Replace(
                Encoding.UTF8.GetString(block.Bodies.Span), @"(""round"":50,""rewards"":{""."":\[).", "${1}0.5"));

        Assert.Equal(100, (await lab.Runs.VerifyAsync("r").UnwrapAsync()).FirstBadPosition);
        Assert.Equal(RefusalKind.BadHistory, (await lab.Runs.ReplayAsync("r")).ErrorValue.Kind);
        Assert.Equal(RefusalKind.BadHistory, (await lab.Runs.ExportAsync("r", Stream.Null)).ErrorValue.Kind);
        Assert.NotNull((await lab.Runs.ListAsync().UnwrapAsync()).Single().Problem);
    }

    [Theory]
    [InlineData("missing")]
    [InlineData("changed")]
    [InlineData("changed with its hash")]
    public async Task A_stored_reward_of_a_live_run_is_held_by_the_chain_alone(string damage)
    {
        var lab = new Lab();
        var run = await lab.Runs.StartAsync("r", Sketch.Equal(1, of: 3)).UnwrapAsync();
        await run.DecideAsync().UnwrapAsync();
        await run.ObserveAsync(1, [Reward.Of("a", 1, 1)]).UnwrapAsync();
        await run.DecideAsync().UnwrapAsync();
        lab.OnRead = block => block.FirstPosition != 2 ? block : damage == "missing" ? null
            : Changed(block, Encoding.UTF8.GetString(block.Bodies.Span)
                .Replace("[1,1]", "[1,0]", StringComparison.Ordinal), damage != "changed");

        Assert.Equal(
            damage == "changed with its hash" ? 3 : 2,
            (await lab.Runs.VerifyAsync("r").UnwrapAsync()).FirstBadPosition);
        Assert.Equal(RefusalKind.BadHistory, (await lab.Runs.ReplayAsync("r")).ErrorValue.Kind);
        Assert.Equal(RefusalKind.BadHistory, (await lab.Runs.ExportAsync("r", Stream.Null)).ErrorValue.Kind);
    }

    [Fact]
    public async Task A_mangled_event_with_sound_hashes_gives_an_answer_or_a_refusal()
    {
        string[] pieces =
            ["", "0", "-1", "1e999", "99999999999999999999", "null", "\"", "[]", "{}", ",", "\\ud800", "\"a\"", "true", "0.5", "}"];
        var (random, caught) = (new Random(1), 0);
        for (var history = 0; history < 30; history++)
        {
            var (lab, scenario) = (new Lab(), Sketch.AnyWithSettings(random));
            await (history % 2 == 0 ? lab.ImproviseAsync(scenario, random, 40) : (Task)lab.SimulateAsync(
                scenario, 10, delay: history % 7));
            var lines = Forgery.Lines(await lab.ExportAsync());
            for (var edit = 0; edit < 60; edit++)
            {
                var mangled = Forgery.Rehashed(lines, Math.Max(0, random.Next(-5, lines.Count)), body =>
                {
                    var tokens = Regex.Matches(body, @"""[^""]*""|[\w.+-]+|.").Select(match => match.Value).ToList();
                    tokens[random.Next(tokens.Count)] =
                        random.Next(2) == 0 ? pieces[random.Next(pieces.Length)] : tokens[random.Next(tokens.Count)];
                    return string.Concat(tokens);
                });
                var stored = new Lab();
                var blocks = ExportedLines.Read(new MemoryStream(Encoding.UTF8.GetBytes(string.Join('\n', mangled))));
                await stored.AppendAsync("r", 0, blocks.ToAsyncEnumerable(), default);

                caught += await stored.Runs.VerifyAsync("r") is { IsOk: true, ResultValue.Ok: true } ? 0 : 1;
                await stored.Runs.ReplayAsync("r");
                await stored.Runs.ExplainAsync("r", 5);
            }
        }

        Assert.InRange(caught, 1_600, 1_800);
    }

    private static EventBlock Changed(EventBlock block, string bodies, bool rehashes = false)
    {
        EventBlock With(EventHash head) => new()
        {
            FirstPosition = block.FirstPosition,
            Count = block.Count,
            Bodies = Encoding.UTF8.GetBytes(bodies),
            Previous = block.Previous,
            Head = head,
        };
        return With(rehashes ? With(default).Events().Last().Hash : block.Head);
    }

    private Task<Verification> VerifyAsync(List<string> lines) =>
        new Lab().Runs.VerifyFileAsync(_scratch.Write("history.jsonl", string.Join('\n', lines))).UnwrapAsync();

    private sealed class Greedy : IPolicy
    {
        public string Name => "greedy";

        public Proposal Propose(PolicyView view) => view.UpperBounds(0);
    }
}
