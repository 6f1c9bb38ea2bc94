using System.Text.Json;

namespace ComoMab.Server;

/// <summary>Holds the parts of a body to the limits on the work of one request, before that work is done.</summary>
internal static class RequestLimits
{
    public static JsonInput List(JsonInput list, int limit, string what)
    {
        CheckCount(list.Place, LengthOf(list), limit, what);
        return list;
    }

    public static IReadOnlyList<string> ArmNames(JsonInput? names) => names is null ? [] : ArmNames(
        names.Kind == JsonValueKind.String ? [names.Text()] : List(names, ServerLimits.Arms, "names").List(name => name.Label()),
        names.Place);

    /// <summary>Texts that are each a name, <c>COLUMN=VALUE</c>, or several of these with commas between them.</summary>
    public static IReadOnlyList<string> ArmNames(IReadOnlyList<string> texts, string place)
    {
        CheckCount(place, texts.Sum(text => 1 + text.AsSpan().Count(',')), ServerLimits.Arms, "names");
        CheckCount(place, texts.Sum(text => text.AsSpan().Count('=')), ServerLimits.ArmPatterns, "of COLUMN=VALUE");
        return texts;
    }

    public static IReadOnlyList<string> Targets(IReadOnlyList<string> targets, string place)
    {
        CheckCount(place, targets.Count, ServerLimits.Targets, "targets");
        return ArmNames(targets, place);
    }

    public static JsonInput Scenario(JsonInput inline)
    {
        if (inline.Kind != JsonValueKind.Object)
        {
            throw inline.Misfit("the scenario itself, as an object in braces: a request can name no file");
        }

        // A few numbers of the wireless model make many arms, so those are counted before they are made.
        var lambda = Part(inline, "environment", "lambda");
        var rates = Part(inline, "environment", "rates");
        var links = LengthOf(lambda) > 0 ? lambda!.List(LengthOf).Sum() : 0;
        var made = links * (LengthOf(rates) + LengthOf(Part(rates, "fractions")));
        var arms = Math.Max(made, Math.Max(LengthOf(Part(inline, "arms")), ScenarioArms.ProductSize(Part(inline, "arms"))));
        CheckCount(inline.Place, arms, ServerLimits.Arms, "arms");
        CheckCount(
            inline.Place, arms * LengthOf(Part(inline, "actions", "limits")), ServerLimits.LimitCells, "pairs of an arm and a limit");
        return inline;
    }

    public static JsonInput Change(JsonInput change, long arms)
    {
        CheckCount(
            change.Place, arms * LengthOf(Part(change, "actions", "limits")), ServerLimits.LimitCells, "pairs of an arm and a limit");
        return change;
    }

    /// <summary>What stands at a path of keys, if anything. A wrong form is left for the reader to refuse.</summary>
    private static JsonInput? Part(JsonInput? whole, params string[] keys) =>
        keys.Aggregate(whole, (part, key) => part?.Kind == JsonValueKind.Object ? part.Optional(key) : null);

    private static long LengthOf(JsonInput? list) => list?.Kind == JsonValueKind.Array ? list.Element.GetArrayLength() : 0;

    private static void CheckCount(string place, long count, int limit, string what)
    {
        if (count > limit)
        {
            throw Refuse.TooLarge(
                place,
                $"It has {Refuse.Count(count)} {what}, and the limit for one request is {Refuse.Count(limit)}.",
                "Send fewer at a time, or use the command line.");
        }
    }
}
