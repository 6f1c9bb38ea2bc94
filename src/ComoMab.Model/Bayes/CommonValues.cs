using System.Collections.Immutable;

namespace ComoMab.Model;

/// <summary>
/// Which texts of a context's categories the model tells apart. Texts that differ only in letter case, width or the spaces around them
/// are one. The first few get a place at once. After them a text must recur, the more often the fewer places are left, so one-off
/// texts never crowd out common ones. Any other text counts as missing. It never changes.
/// </summary>
/// <param name="Placed">For each part and folded text: the spelling that the model knows, and the round from which it does.</param>
/// <param name="Recent">How often each of the others has come in the present window of rounds.</param>
/// <param name="Counts">How many texts each part has placed.</param>
internal sealed record CommonValues(
    ImmutableDictionary<(int Part, string Folded), (string Text, long From)> Placed,
    ImmutableDictionary<(int Part, string Folded), int> Recent,
    ImmutableDictionary<int, int> Counts)
{
    private const int Window = 1_024;

    public static CommonValues None { get; } = new([], [], []);

    /// <summary>The values that a history's sums know.</summary>
    public static CommonValues Of(ContextSums sums) =>
        sums.Levels.Where(level => level.Text.Length > 0).Aggregate(None, (all, level) => all.Place(level.Part, level.Text, long.MinValue));

    public static CommonValues Read(SnapshotReader reader)
    {
        var placed = reader.ReadEach(() => (Part: reader.Read<int>(), Text: reader.ReadText()!, From: reader.Read<long>()));
        var recent = reader.ReadEach(() => KeyValuePair.Create((reader.Read<int>(), reader.ReadText()!), reader.Read<int>()));
        return placed.Aggregate(None, (all, value) => all.Place(value.Part, value.Text, value.From)) with { Recent = [.. recent] };
    }

    /// <summary>These values after a round's request.</summary>
    /// <param name="context">Its context.</param>
    /// <param name="round">The round.</param>
    /// <param name="places">How many texts of one part the model can tell apart.</param>
    public CommonValues After(RequestContext context, long round, int places)
    {
        var next = round % Window == 0 && !Recent.IsEmpty ? this with { Recent = [] } : this;
        for (var part = 0; part < context.PartCount; part++)
        {
            if (context.At(part).Text is { } text && (part, Accents.Folded(text)) is var key && !Placed.ContainsKey(key)
                && places - Counts.GetValueOrDefault(part) is > 0 and var left)
            {
                var times = next.Recent.GetValueOrDefault(key) + 1;
                var isCommon = 4 * left > 3 * places || (times > 1 && 4 * times * left >= Math.Min(Window, 4 * places));
                next = isCommon ? next.Place(part, text, round) : next with { Recent = next.Recent.SetItem(key, times) };
            }
        }

        return next;
    }

    /// <summary>The context of a round as the model reads it. That never changes, so a reward can be replaced exactly.</summary>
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

    private CommonValues Place(int part, string text, long round) =>
        (part, Accents.Folded(text)) is var key && Placed.ContainsKey(key)
            ? this
            : new(Placed.Add(key, (text, round)), Recent.Remove(key), Counts.SetItem(part, Counts.GetValueOrDefault(part) + 1));
}
