using System.Collections.Immutable;

namespace ComoMab.Model;

/// <summary>
/// Which texts of a context's categories the model tells apart. Texts that differ only in letter case, width or the spaces around them
/// are one. The first few get a place at once. After them a text must recur, the more often the fewer places are left, so one-off
/// texts never crowd out common ones. Once all places are taken, a common text takes that of one that has
/// stopped coming. Any other text counts as missing. It never changes.
/// </summary>
/// <param name="Placed">
/// For each part and folded text: the spelling that the model knows, the round from which it does, and about when it last came.
/// </param>
/// <param name="Recent">How often each of the others has come in the present window of rounds.</param>
/// <param name="Counts">How many texts each part has placed.</param>
internal sealed record CommonValues(
    ImmutableDictionary<(int Part, string Folded), (string Text, long From, long Last)> Placed,
    ImmutableDictionary<(int Part, string Folded), int> Recent,
    ImmutableDictionary<int, int> Counts)
{
    private const int Window = 1_024;

    /// <summary>A text that comes so often in a window replaces one that has not come for so many rounds.</summary>
    private const int CommonTimes = 10, LongAbsence = Window / 2;

    public static CommonValues None { get; } = new([], [], []);

    /// <summary>The values that a history's sums know.</summary>
    public static CommonValues Of(ContextSums sums) =>
        sums.Levels.Where(level => level.Text.Length > 0)
            .Aggregate(None, (all, level) => all.Place(level.Part, level.Text, long.MinValue, 0));

    public static CommonValues Read(SnapshotReader reader)
    {
        var placed = reader.ReadEach(
            () => (Part: reader.Read<int>(), Text: reader.ReadText()!, From: reader.Read<long>(), Last: reader.Read<long>()));
        var recent = reader.ReadEach(() => KeyValuePair.Create((reader.Read<int>(), reader.ReadText()!), reader.Read<int>()));
        var values = placed.Aggregate(None, (all, value) => all.Place(value.Part, value.Text, value.From, value.Last));
        return values with { Recent = [.. recent] };
    }

    /// <summary>These values after a round's request.</summary>
    /// <param name="context">Its context.</param>
    /// <param name="round">The round.</param>
    /// <param name="model">The model that tells them apart. It is told of texts that lose their places.</param>
    public CommonValues After(RequestContext context, long round, ContextModel model)
    {
        var next = round % Window == 0 && !Recent.IsEmpty ? Renewed(round, model) with { Recent = [] } : this;
        var places = model.Places;
        for (var part = 0; part < context.PartCount; part++)
        {
            if (context.At(part).Text is not { } text)
            {
                continue;
            }

            var key = (part, Accents.Folded(text));
            if (next.Placed.TryGetValue(key, out var known))
            {
                next = round - known.Last < LongAbsence / 4
                    ? next
                    : next with { Placed = next.Placed.SetItem(key, known with { Last = round }) };
                continue;
            }

            var left = places - Counts.GetValueOrDefault(part);
            var times = next.Recent.GetValueOrDefault(key) + 1;
            var isCommon = 4 * left > 3 * places || (times > 1 && 4 * times * left >= Math.Min(Window, 4 * places));
            next = isCommon ? next.Place(part, text, round, round) : next with { Recent = next.Recent.SetItem(key, times) };
        }

        return next;
    }

    /// <summary>
    /// The context of a round as the model reads it. That changes only as its column is emptied, so a reward can be replaced exactly.
    /// </summary>
    public RequestContext Known(RequestContext context, long round)
    {
        for (var part = 0; part < context.PartCount; part++)
        {
            if (context.At(part).Text is { } text)
            {
                var known = Placed.TryGetValue((part, Accents.Folded(text)), out var place) && place.From <= round ? place.Text : null;
                context = known == text ? context : context.With(part, known);
            }
        }

        return context;
    }

    public void Write(SnapshotWriter writer)
    {
        writer.WriteEach([.. InOrder(Placed)], value =>
        {
            writer.Write(value.Key.Part);
            writer.WriteText(value.Value.Text);
            writer.Write(value.Value.From);
            writer.Write(value.Value.Last);
        });
        writer.WriteEach([.. InOrder(Recent)], value =>
        {
            writer.Write(value.Key.Part);
            writer.WriteText(value.Key.Folded);
            writer.Write(value.Value);
        });
    }

    private static IEnumerable<KeyValuePair<(int Part, string Folded), T>> InOrder<T>(
        ImmutableDictionary<(int Part, string Folded), T> values) =>
        values.OrderBy(value => value.Key.Part).ThenBy(value => value.Key.Folded, StringComparer.Ordinal);

    /// <summary>These values with the window's common texts in the places of those that have been absent longest.</summary>
    private CommonValues Renewed(long round, ContextModel model)
    {
        var placed = Placed;
        foreach (var common in InOrder(Recent.RemoveRange(Recent.Keys.Where(key => Recent[key] < CommonTimes)))
            .GroupBy(text => text.Key.Part))
        {
            var absent = InOrder(Placed).Where(old => old.Key.Part == common.Key && round - old.Value.Last > LongAbsence);
            foreach (var (text, old) in common.OrderByDescending(text => text.Value).Zip(absent.OrderBy(old => old.Value.Last)))
            {
                placed = placed.Remove(old.Key).Add(text.Key, (text.Key.Folded, round, round));
                model.Replace(common.Key, old.Value.Text, text.Key.Folded);
            }
        }

        return this with { Placed = placed };
    }

    private CommonValues Place(int part, string text, long round, long last) =>
        (part, Accents.Folded(text)) is var key && Placed.ContainsKey(key)
            ? this
            : new(Placed.Add(key, (text, round, last)), Recent.Remove(key), Counts.SetItem(part, Counts.GetValueOrDefault(part) + 1));
}
