using System.CommandLine;
using ComoMab.Reports;

namespace ComoMab.Cli;

internal sealed class EvaluateCommand : ToolCommand
{
    private const int ProgressSteps = 1_000;

    private readonly Argument<string> _source;
    private readonly Option<string[]> _targets;
    private readonly Option<string?> _report, _seed;

    public EvaluateCommand()
        : base(
            "evaluate",
            "Says what other ways of choosing would have earned on a log, or on a stored run.",
            "evaluate shop.json --report shop.html",
            "evaluate live --target holdout --target action:a,b --json")
    {
        _source = AddArgument<string>("RUN|SCENARIO", "A stored run, or a scenario file with a history. A file that exists comes first.");
        _targets = AddOption<string[]>(
            "--target", "T", "logged, holdout, uniform, learned or action:ARM,ARM. It can be repeated. The default is the first four.");
        _report = AddOption<string?>("--report", "FILE", "Write the intervals to an HTML page that works offline.");
        _seed = AddWhole("--seed", "S", "What the evaluation's own random draws derive from. The default is 0.");
    }

    public override async Task<int> RunAsync(Invocation call)
    {
        var source = call.Get(_source);
        var settings = new EvaluationSettings { Targets = call.Get(_targets) ?? [], Seed = call.Whole(_seed, 0UL) ?? 0 };
        var scenario = await call.IsFileAsync(source, ".json") ? await call.Interruptibly(() => call.Scenario(_source)) : null;
        using var report = call.Get(_report) is { } path ? new OutputFile(path) : null;
        await using var storeless = scenario is null ? null : new RunService(new InMemoryStore());
        var evaluation = await call.Terminal.WithProgressAsync("evaluating", ProgressSteps, bar =>
        {
            var watched = settings with { Progress = bar is null ? null : new Steps(bar) };
            return (storeless?.EvaluateHistoryAsync(scenario!, watched, call.Cancellation)
                ?? call.Runs.EvaluateAsync(source, watched, call.Cancellation)).UnwrapAsync();
        });
        if (report is not null)
        {
            await ReportCommand.WriteAsync(call, report, () => HtmlReport.Of(evaluation));
        }

        return call.Print(evaluation, () => AnswerJson.Default.Evaluation, Show);
    }

    private static void Show(Page page, Evaluation evaluation)
    {
        page.Facts(
            ("Log", evaluation.Source),
            ("Decisions", $"{Page.Count(evaluation.Decisions)}, in {Page.Count(evaluation.Rows)} rows"),
            ("Learned", evaluation.Targets.Select(target => target.Arms).FirstOrDefault(arms => arms is not null) is { } settled
                ? string.Join(", ", settled) : null));
        foreach (var note in evaluation.Notes)
        {
            page.Line(note);
        }

        foreach (var (j, objective) in evaluation.Objectives.Index())
        {
            page.Table(
                $"{Page.Heading(objective)}, for one decision, with 95 % intervals",
                ["target", "value", "interval", "less logged", "interval", "effective rows", "unsupported", "reliable"],
                evaluation.Targets.Select(IEnumerable<string> (target) =>
                [
                    target.Target,
                    Page.Figure(target.Value[j], objective),
                    $"{Page.Figure(target.Low[j], objective)} to {Page.Figure(target.High[j], objective)}",
                    target.Target == Target.Logged.Name ? "" : Page.Figure(target.Difference.Value[j]),
                    target.Target == Target.Logged.Name ? "" : Between(target.Difference.Low[j], target.Difference.High[j]),
                    Page.Count((long)Math.Round(target.EffectiveRows)),
                    Findings.Percent(target.Unsupported),
                    target.Reliable ? "yes" : "no",
                ]));
        }

        page.Line();
        foreach (var target in evaluation.Targets)
        {
            page.Line(target.Sentence);
        }
    }

    private static string Between(double low, double high) => $"{Page.Figure(low)} to {Page.Figure(high)}";

    private sealed class Steps(IProgress<long> bar) : IProgress<double>
    {
        public void Report(double value) => bar.Report((long)(value * ProgressSteps));
    }
}
