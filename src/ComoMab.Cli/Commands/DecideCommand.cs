using System.CommandLine;

namespace ComoMab.Cli;

internal sealed class DecideCommand : ToolCommand
{
    private readonly Argument<string> _run;
    private readonly Option<string[]> _without, _only, _with, _baseline, _context;
    private readonly Option<bool> _scores;
    private readonly Option<string?> _key, _count, _candidates, _user;

    public DecideCommand()
        : base(
            "decide",
            "Gives a live run's next action.",
            "decide site --json",
            "decide site --without channel=c2 --key request-17")
    {
        _run = AddRun();
        _without = AddArms("--without", "Arms to leave out this once");
        _only = AddArms("--only", "The only arms to use");
        _with = AddArms("--with", "Arms that the action must include");
        _context = AddContext();
        _candidates =
            AddOption<string?>("--candidates", "FILE", "A table or JSON list of the only arms to choose among, with their columns.");
        _baseline = AddOption<string[]>("--baseline", "ARMS", "What the old system would have used: names in order, with commas between.");
        _user = AddOption<string?>("--user", "ID", "Who asks. Only a salted hash is recorded.");
        _scores = AddOption<bool>("--scores", null, "Gives the estimates of every allowed arm, and not only of the chosen ones.");
        _key = AddOption<string?>("--key", "KEY", "Makes a retry safe: the same key gives the same decision again.");
        _count = AddWhole("--count", "N", "Several decisions in one write. With --key, theirs are KEY/1 to KEY/N.");
    }

    public override async Task<int> RunAsync(Invocation call)
    {
        var request = new SelectAction
        {
            Without = call.Get(_without),
            Only = call.Get(_only),
            With = call.Get(_with),
            Context = call.Context(_context),
            Key = call.Get(_key),
            Candidates = call.Get(_candidates) is { } file ? await ReadCandidatesAsync(call, file) : [],
            Baseline = [.. call.Get(_baseline).SelectMany(names => names.Split(',', StringSplitOptions.TrimEntries))],
            User = call.Get(_user),
            Scores = call.Get(_scores),
        };
        if (call.Whole(_count, 1) is not { } count)
        {
            var decision = await call.Live(_run).DecideAsync(request, call.Cancellation).UnwrapAsync();
            call.Terminal.Stored = $"Round {decision.Round} was decided and stored; \"comomab explain\" shows it.";
            return call.Print(decision, () => AnswerJson.Default.Decision, LiveViews.Show);
        }

        Deciding.CheckCount(count);
        var requests = Enumerable.Range(1, count).Select(n => request with { Key = request.Key is null ? null : $"{request.Key}/{n}" });
        var list = new SelectActions { Requests = [.. requests], ListKey = request.Key is { } key ? (key, 1) : null };
        var decisions = await call.Runs.SendAsync(new DecideMany(call.Get(_run), list), call.Cancellation).UnwrapAsync();
        call.Terminal.Stored = $"Rounds {decisions[0].Round} to {decisions[^1].Round} were decided and stored.";
        return call.Print(new DecisionList(decisions), () => AnswerJson.Default.DecisionList, LiveViews.Show);
    }

    private async Task<IReadOnlyList<Arm>> ReadCandidatesAsync(Invocation call, string file)
    {
        var notices = new List<string>();
        var scenario = (await call.ReadRunAsync(_run)).Scenario with { Objectives = [] };
        var spelt = Accents.SpellingAmong(scenario.Arms.Select(arm => arm.Name));
        var rows = ScenarioArms.ReadFile(new TableFile(file, notices), scenario, ["name"], [])
            .Select(row => row with { Name = spelt(row.Name) }).ToList();
        call.Notices([.. notices, .. LookAlikes.In(scenario with { Arms = rows })]);
        return rows.Count > 0 ? rows : throw Refuse.Invalid(Refuse.Printable(file), "It has no candidate.", "Give at least one.");
    }
}
