using System.CommandLine;
using System.Globalization;

namespace ComoMab.Cli;

internal sealed class ObserveCommand : ToolCommand
{
    private readonly Argument<string> _run;
    private readonly Argument<string[]> _rewards;
    private readonly Option<string?> _round, _key, _file, _sheet, _correctionKey, _seen;
    private readonly Option<string[]> _outcome;
    private readonly Option<bool> _correct, _skipBad;

    public ObserveCommand()
        : base(
            "observe",
            "Records the rewards of a live run's decisions.",
            "observe site --round 1 u1/c1/r1=1,0.25 u2/c3/r2=0,",
            "observe site --file rewards.csv")
    {
        _run = AddRun();
        _rewards = AddArgument<string[]>(
            "ARM=V1,V2", "An arm's value in each objective. An empty value leaves that objective out.", ArgumentArity.ZeroOrMore);
        _round = AddWhole("--round", "N", "The decision's round.");
        _key = AddOption<string?>("--key", "KEY", "The decision's key.");
        _outcome = AddOption<string[]>("--outcome", "NAME=VALUE", "What the whole action earned in an objective. It may be repeated.");
        _seen = AddWhole("--seen", "N", "How many places of a ranking were seen, from the top.");
        _file = AddOption<string?>(
            "--file", "FILE", "A table with the columns round or key, arm and one per objective, taken whole or not at all.");
        _sheet = AddOption<string?>("--sheet", "NAME", "Its sheet, if it is a workbook. By default, the first that fits.");
        _correct = AddOption<bool>("--correct", null, "Replaces values that were reported before, as a refund does.");
        _correctionKey =
            AddOption<string?>("--correction-key", "KEY", "With --correct: makes a retry safe even after a later correction.");
        _skipBad = AddOption<bool>("--skip-bad", null, "Takes the good reports, and lists each other one with its reason.");
    }

    public override async Task<int> RunAsync(Invocation call)
    {
        var report = new RewardReport
        {
            Round = call.Whole(_round, 1L),
            Key = call.Get(_key),
            Rewards = [.. call.Get(_rewards).Select(Parse)],
            Outcome = call.Get(_outcome).Select(Parse).Select(each => each.Values is [{ } value]
                ? KeyValuePair.Create(each.Arm, value)
                : throw Refuse.Invalid("--outcome", $"{Refuse.Quote(each.Arm)} does not have one value.", "Write NAME=VALUE.")).ToNameMap(),
            Seen = call.Whole(_seen, 0),
        };
        var file = call.Get(_file);
        var namesDecision = report.Round is not null || report.Key is not null;
        var hasValues = report.Rewards.Count + report.Outcome.Count > 0 || report.Seen is not null;
        if (file is null ? !namesDecision || !hasValues : namesDecision || hasValues)
        {
            throw Refuse.Invalid(
                "comomab observe", "The arguments do not make one report.",
                    "Give --round or --key with ARM=V1,V2, --outcome or --seen, or else only --file.");
        }

        var reports = (file is null ? [report] : await ReadAsync(call, file))
            .Select(read => read with { Correct = call.Get(_correct), CorrectionKey = call.Get(_correctionKey) });
        var request = new ObserveRewards { Reports = [.. reports], SkipBad = call.Get(_skipBad) };
        var receipt = await call.Live(_run).ObserveAsync(request, call.Cancellation).UnwrapAsync();
        return call.Print(request.SkipBad ? receipt : receipt.WithoutSkipped());
    }

    /// <summary>Splits at the last equals sign, since a name may hold one and a number cannot.</summary>
    private static Reward Parse(string text)
    {
        var at = text.LastIndexOf('=');
        if (at < 1)
        {
            throw Refuse.Invalid(Refuse.Quote(text), "This is not an arm's reward.", "Write ARM=V1,V2.");
        }

        var arm = text[..at];
        var values = text[(at + 1)..].Split(',', StringSplitOptions.TrimEntries);
        return new Reward { Arm = arm, Values = [.. values.Select(value => ValueOf(arm, value))] };
    }

    private static double? ValueOf(string arm, string text) => text is "" or "null" ? null
        : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number
        : throw Refuse.Invalid(
            $"arm {Refuse.Quote(arm)}", $"{Refuse.Quote(text)} is not a finite number.", "Write one with a decimal point.");

    private async Task<IEnumerable<RewardReport>> ReadAsync(Invocation call, string file)
    {
        var folded = await call.Runs.SendAsync(new ReadRun(call.Get(_run)), call.Cancellation).UnwrapAsync();
        var notices = new List<string>();
        var table = new TableFile(file, notices)
        {
            Sheets = call.Get(_sheet) is { } sheet ? [sheet] : [],

            // With the flag, the run lists each bad line in its receipt. Without it, the refusal names the flag.
            SkipsBad = call.Get(_skipBad) ? null : false,
        };
        var rows = ObservationsFile.Read(table, folded.Run.Objectives, call.Get(_skipBad), folded.Run.Arms);
        call.Notices(notices);
        return rows.Select(row => row.ToReport());
    }
}
