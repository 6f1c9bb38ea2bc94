using System.CommandLine;
using System.Globalization;
using System.Text;
using System.Text.Json.Serialization;

namespace ComoMab.Cli;

internal sealed class InitCommand : ToolCommand
{
    private readonly Argument<string> _table;
    private readonly Option<string?> _out, _layout, _count, _probability, _round, _place, _user, _choose, _rank;
    private readonly Option<string[]> _sheet, _key, _objectives, _min, _max, _range, _unit, _totals, _zeros;
    private readonly Option<string[]> _choices, _perAction, _context, _skip, _assign, _path;
    private readonly Option<bool> _trace, _force, _skipBad;

    public InitCommand()
        : base(
            "init",
            "Looks at a table, asks what is in doubt, and writes a commented scenario for it.",
            "init clicks.csv",
            "init tests.xlsx --key model --objectives correct,latency --min latency --choose 2 --out live.json")
    {
        _table = AddArgument<string>("FILE", "The table: CSV, .xlsx, Parquet or JSON Lines.");
        _out = AddOption<string?>("--out", "FILE", "The scenario to write, or - for the standard output. The default is NAME.json here.");
        _force = AddOption<bool>("--force", null, "Replace that file if it exists.");
        _trace = AddOption<bool>("--trace", null, "Simulate with the rows, in place of starting a live run from them.");
        _sheet = AddList("--sheet", "NAME", "A sheet of a workbook. If it is repeated, the column sheet names each row's.");
        _skipBad = AddOption<bool>("--skip-bad", null, "Pass over lines that are no rows of the table.");
        _layout = AddOption<string?>("--layout", "long|wide", "A row for each measurement, or a column for each arm.");
        _key = AddList("--key", "A,B", "The columns that name an arm.");
        _choices = AddList("--choices", "A,B", "In place of --key: the columns that each name one arm, where a row is a whole action.");
        _objectives = AddList("--objectives", "A,B", "The columns that arms are judged by.");
        _min = AddList("--min", "A,B", "The objectives in which less is better.");
        _max = AddList("--max", "A,B", "The objectives in which more is better.");
        _range = AddList("--range", "NAME=LOW,HIGH", "The lowest and highest value of one observation. It can be repeated.");
        _unit = AddList("--unit", "NAME=UNIT", "The unit of an objective's numbers, such as ms. It can be repeated.");
        _perAction = AddList("--per-action", "A,B|none", "The objectives that all the arms of a round earn together.");
        _count = AddOption<string?>("--count", "COLUMN|none", "How many observations a row stands for.");
        _totals = AddList("--totals", "A,B|none", "The objectives whose cells are the sums of those, and not their means.");
        _zeros = AddList("--zeros", "A,B|none", "The objectives whose empty cells are 0, and not values that were never measured.");
        _probability = AddOption<string?>("--probability", "COLUMN|none", "The chance that the old system's action held the row's arm.");
        _round = AddOption<string?>("--round", "COLUMN|none", "Which rows are one decision.");
        _place = AddOption<string?>("--place", "COLUMN|none", "Where in a list the row's arm was shown.");
        _user = AddOption<string?>("--user", "COLUMN|none", "Who asked, so that one user's many rows count for less.");
        _context = AddList("--context", "A,B|none", "The columns that are known before a decision.");
        _skip = AddList("--skip", "A,B|none", "The labels of rows that are no arms, such as Total.");
        _choose = AddWhole("--choose", "K", "An action is any K arms.");
        _rank = AddWhole("--rank", "K", "An action is a list of K arms, in order.");
        _assign = AddList("--assign", "EACH,TO", "An action gives each value of one column a value of another, and none twice.");
        _path = AddList("--path", "SOURCE,TARGET", "An action is a route over the columns from and to, either way along an edge.");
    }

    public override async Task<int> RunAsync(Invocation call)
    {
        var table = call.Get(_table);
        var choices = ReadChoices(call);
        var path = call.Get(_out) ?? DefaultPath(table);
        var interview = new Interview(call.Terminal, ["init", table, .. call.OptionWords]);
        var drafted = await call.Interruptibly(() =>
            Results.Catch(() => ScenarioDraft.For(table, path, choices, interview.Ask, text => ScenarioJson.ReadAt(path, text))));
        if (interview.HasGuessed)
        {
            call.Notices(drafted.IsError ? [$"With these guesses, the table is refused: {drafted.ErrorValue.Message}"] : []);
            call.Terminal.Notice("error: The table leaves this in doubt, so nothing was written. Check the guesses (*), and run:");
            call.Terminal.Notice(interview.Command);
            return ExitCode.Refused;
        }

        call.Notices(interview.HasAsked ? [$"To give these answers again: {interview.Command}"] : []);
        var draft = drafted.Unwrap();
        call.Notices(draft.Scenario.Notices);
        if (path == "-")
        {
            await call.Terminal.Out.WriteAsync(draft.Text);
            return ExitCode.Done;
        }

        Write(path, Encoding.UTF8.GetBytes(draft.Text), table, call.Get(_force));
        var answer = new WrittenDraft(path, draft.Scenario.Arms.Count, draft.Guesses, draft.TableMeans.Arms);
        return call.Print(answer, () => InitJson.Default.WrittenDraft, (page, written) =>
        {
            page.Line($"Wrote {path}, with {Refuse.Count(written.ArmCount)} {(written.ArmCount == 1 ? "arm" : "arms")}."
                + (written.Guesses.Count > 0 ? " Check these guesses; the flags in brackets settle them." : ""));
            written.Guesses.ToList().ForEach(guess => page.Line($"- {guess}"));
            page.Line($"Next: comomab {(choices.IsTrace ? $"compare {path}" : $"start {path} --id ID")}");
            page.Line();
            page.Line($"{draft.TableMeans.Title}:");
            draft.TableMeans.Lines().ForEach(page.Line);
        });
    }

    private static string DefaultPath(string table)
    {
        var name = Path.GetFileNameWithoutExtension(table.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? table[..^3] : table);
        return table.EndsWith(".json", StringComparison.OrdinalIgnoreCase) ? $"{name}.scenario.json" : $"{name}.json";
    }

    private static void Write(string path, byte[] text, string table, bool replaces)
    {
        if (path.Length > 0 && new FileInfo(path) is { Exists: true, Length: > 0 } there)
        {
            if (there.Length == new FileInfo(table).Length && File.ReadAllBytes(path).AsSpan().SequenceEqual(File.ReadAllBytes(table)))
            {
                throw Refuse.Invalid("--out", "This is the table itself, which would be lost.", "Name another file.");
            }

            if (!replaces && !(there.Length == text.Length && File.ReadAllBytes(path).AsSpan().SequenceEqual(text)))
            {
                throw Refuse.Conflict(Refuse.Printable(path), "The file exists.", "Name another with --out, or replace it with --force.");
            }
        }

        using var file = new OutputFile(path);
        file.Stream.Write(text);
        file.Commit();
    }

    /// <summary>Names with commas between them. One that has a comma in it stands in double quotes, as in CSV.</summary>
    private static string[]? ListOf(Invocation call, Option<string[]> option) => call.Get(option) switch
    {
        null or [] => null,
        ["none"] => [],
        var given => [.. given.SelectMany(names => new TableLayout(',').Split(names)).SelectMany(row => row)],
    };

    private static string[]? OneOf(Invocation call, Option<string?> option) =>
        call.Get(option) switch { null => null, "none" => [], var name => [name] };

    private static (string, double, double) RangeOf(string text) => text.LastIndexOf('=') is > 0 and var at
        && text[(at + 1)..].Split(',') is [var first, var second]
        && double.TryParse(first, NumberStyles.Float, CultureInfo.InvariantCulture, out var low)
        && double.TryParse(second, NumberStyles.Float, CultureInfo.InvariantCulture, out var high) && low < high
        && double.IsFinite(high - low)
        ? (text[..at], low, high)
        : throw Refuse.Invalid("--range", $"{Refuse.Quote(text)} is not a range.", "Write NAME=LOW,HIGH, with the lower number first.");

    private static (string, string) UnitOf(string text) => text.LastIndexOf('=') is > 0 and var at && at < text.Length - 1
        ? (text[..at], text[(at + 1)..])
        : throw Refuse.Invalid("--unit", $"{Refuse.Quote(text)} names no unit.", "Write NAME=UNIT.");

    private Option<string[]> AddList(string option, string valueName, string meaning) => AddOption<string[]>(option, valueName, meaning);

    private DraftChoices ReadChoices(Invocation call) => new()
    {
        Sheets = call.Get(_sheet) ?? [],
        SkipsBad = call.Get(_skipBad),
        IsTrace = call.Get(_trace),
        IsWide = call.Get(_layout) switch
        {
            null => null,
            "long" or "wide" => call.Get(_layout) == "wide",
            var other => throw Refuse.Invalid("--layout", $"{Refuse.Quote(other)} is unknown.", "Use long or wide."),
        },
        Key = ListOf(call, _key),
        Objectives = ListOf(call, _objectives),
        Min = ListOf(call, _min) ?? [],
        Max = ListOf(call, _max) ?? [],
        Ranges = [.. (call.Get(_range) ?? []).Select(RangeOf)],
        Units = [.. (call.Get(_unit) ?? []).Select(UnitOf)],
        Count = OneOf(call, _count),
        Totals = ListOf(call, _totals),
        Zeros = ListOf(call, _zeros),
        Probability = OneOf(call, _probability),
        Round = OneOf(call, _round),
        Place = OneOf(call, _place),
        User = OneOf(call, _user),
        Choices = ListOf(call, _choices),
        PerAction = ListOf(call, _perAction),
        Context = ListOf(call, _context),
        Skip = ListOf(call, _skip),
        Actions = (call.Whole(_choose, 1), call.Whole(_rank, 1), ListOf(call, _assign), ListOf(call, _path)) switch
        {
            (null, null, null, null) => null,
            ({ } count, null, null, null) => ChooseActions.Exactly(count),
            (null, { } count, null, null) => new RankActions { Count = count },
            (null, null, [var each, var to], null) => new AssignActions { Each = each, To = to },
            (null, null, null, [var source, var target]) => new PathActions { Source = source, Target = target, Directed = false },
            _ => throw Refuse.Invalid(
                "comomab init", "The flags do not make one kind of action.",
                "Give one of --choose K, --rank K, --assign EACH,TO and --path SOURCE,TARGET."),
        },
    };
}

internal sealed record WrittenDraft(string File, int ArmCount, IReadOnlyList<string> Guesses, IReadOnlyList<ArmMeans> Arms);

[JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase)]
[JsonSerializable(typeof(WrittenDraft))]
internal sealed partial class InitJson : JsonSerializerContext;
