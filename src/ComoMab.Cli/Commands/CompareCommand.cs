using System.CommandLine;
using ComoMab.Reports;

namespace ComoMab.Cli;

internal sealed class CompareCommand : ToolCommand
{
    private readonly Argument<string> _scenario;
    private readonly Option<string[]> _policies;
    private readonly Option<string?> _runs, _rounds, _seed, _threads, _report, _csv, _id;
    private readonly Option<bool> _keep;

    public CompareCommand()
        : base(
            "compare",
            "Plays several policies on the same seeds, on all cores, and compares them.",
            "compare wireless.json --report wireless.html",
            "compare wireless.json --policies como-ucb,como-bayes --runs 20 --rounds 100000 --csv curves.csv")
    {
        _scenario = AddScenario();
        _policies = AddOption<string[]>(
            "--policies", "A,B", $"The policies. The default is all: {string.Join(", ", Decider.Default.PolicyNames)}.");
        _runs = AddWhole("--runs", "R", "How many runs each policy gets. The default is 5.");
        _rounds = AddWhole("--rounds", "T", "The length of each run. The default is 10000.");
        _seed = AddWhole("--seed", "S", "The first of the R seeds. The default is 0.");
        _threads = AddWhole("--threads", "N", "The most runs to play at once. The default is one for each core.");
        _report = AddOption<string?>("--report", "FILE", "Write the charts to an HTML page that works offline.");
        _csv = AddOption<string?>("--csv", "FILE", "Write the curves to a CSV file.");
        _keep = AddOption<bool>("--keep", null, "Store the runs as PREFIX-POLICY-SEED. A repeat continues them.");
        _id = AddOption<string?>(
            "--id", "PREFIX", "What the IDs of --keep begin with. The default is the scenario's name.");
    }

    public override async Task<int> RunAsync(Invocation call)
    {
        var options = OptionsOf(call);
        var scenario = await call.SimulatedAsync(_scenario);
        var prefix = options.IdPrefix ?? scenario.Name ?? Path.GetFileNameWithoutExtension(call.Get(_scenario));
        using var report = call.Get(_report) is { } reportPath ? new OutputFile(reportPath) : null;
        using var csv = call.Get(_csv) is { } csvPath ? new OutputFile(csvPath) : null;
        var comparison = await CompareAsync(call, scenario, options with { IdPrefix = prefix });
        if (csv is not null)
        {
            CurvesFile.Write(comparison, csv.Stream);
            csv.Commit();
        }

        if (report is not null)
        {
            await ReportCommand.WriteAsync(call, report, () => HtmlReport.Of(comparison));
        }

        call.NoticeUnused(comparison.UnusedArms);
        foreach (var left in comparison.LeftOut)
        {
            call.Terminal.Notice($"notice: {left.Policy} is left out. {left.Reason}");
        }

        return call.Print(comparison, () => AnswerJson.Default.Comparison, Show);
    }

    private static async Task<Comparison> CompareAsync(Invocation call, Scenario scenario, ComparisonOptions options)
    {
        await using var storeless = options.Keep ? null : new RunService(new InMemoryStore());
        var total = (double)(options.Policies ?? Decider.Default.PolicyNames).Count * options.Runs * options.Rounds;
        try
        {
            return await call.Terminal.WithProgressAsync("comparing", total, progress => (storeless ?? call.Runs)
                .CompareAsync(scenario, options with { Progress = progress }, call.Cancellation).UnwrapAsync());
        }
        catch (OperationCanceledException) when (options.Keep)
        {
            call.Terminal.Notice("The rounds so far are stored. The same command continues the runs.");
            throw;
        }
    }

    private static void Show(Page page, Comparison comparison)
    {
        var first = comparison.Policies[0].Runs[0];
        var last = comparison.Policies[^1].Runs[^1];
        page.Facts(
            ("Scenario", comparison.Scenario),
            ("Rounds", Page.Count(comparison.Rounds)),
            ("Seeds", comparison.Runs == 1 ? $"{first.Seed}" : $"{first.Seed} to {last.Seed}"),
            ("Stored", first == last || first.Run is null ? first.Run : $"{first.Run} to {last.Run}"));
        page.Table(
            (comparison.Runs == 1 ? "One run of each policy" : $"Mean ± standard deviation of {Page.Count(comparison.Runs)} runs")
                + (comparison.HasPreference ? ", the best by the scenario's preference first" : ""),
            ["policy", "regret", "front share", "fairness", .. comparison.Objectives.Select(Page.Heading)],
            comparison.Policies.OrderBy(result => comparison.HasPreference ? result.Rank : 0).Select(IEnumerable<string> (result) =>
            [
                result.MissedLimits.Count > 0 ? $"{result.Policy} (past a limit)" : result.Policy,
                .. new[] { result.Regret, result.FrontShare, result.Fairness }.Select(SpreadText.Of),
                .. result.MeanReward.Zip(comparison.Objectives, SpreadText.Of),
            ]));
        foreach (var note in comparison.Notes)
        {
            page.Line(note);
        }
    }

    private ComparisonOptions OptionsOf(Invocation call)
    {
        var usual = new ComparisonOptions();
        var named = call.Get(_policies);
        if (call.Get(_csv) is { Length: > 0 } csv && call.Get(_report) is { Length: > 0 } report
            && Path.GetFullPath(csv) == Path.GetFullPath(report))
        {
            throw Refuse.Invalid("--csv", "It names the same file as --report.", "Give each a file of its own.");
        }

        const StringSplitOptions Tidy = StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries;
        return new ComparisonOptions
        {
            Policies =
                named is { Length: > 0 } ? [.. named.SelectMany(text => text.Split(',', Tidy)).Distinct()] : null,
            Runs = call.Whole(_runs, 1) ?? usual.Runs,
            Rounds = call.Whole(_rounds, 1L) ?? usual.Rounds,
            Seed = call.Whole(_seed, 0UL) ?? usual.Seed,
            Threads = call.Whole(_threads, 1) ?? usual.Threads,
            Keep = call.Get(_keep),
            IdPrefix = call.Get(_id) is null || call.Get(_keep)
                ? call.Get(_id)
                : throw Refuse.Invalid("--id", "It names stored runs, and none will be stored.", "Add --keep."),
        };
    }
}
