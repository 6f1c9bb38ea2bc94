using System.Globalization;

namespace ComoMab.Model;

/// <summary>
/// Checks what a request tells against what the scenario declares. Declared parts are in the ordinal order of their names.
/// </summary>
internal static class ContextRules
{
    /// <summary>The most parts of a context, and the most features of the arms.</summary>
    public const int MostParts = 500;

    /// <summary>The most characters of a category.</summary>
    public const int CategoryLength = 256;

    /// <summary>
    /// How many texts of one category a learner tells apart: the first so many, by the size of its model. Others count as missing.
    /// </summary>
    public const int FewestLevels = 8, MostLevels = 250, MostLevelsInAll = 500;

    /// <summary>The most columns that a learner makes of one number.</summary>
    public const int MostForms = 3;

    /// <summary>The most enabled arms × objectives × columns², which is about how many numbers a learner holds.</summary>
    public const long MostCells = 50_000_000;

    /// <summary>
    /// The context that a run records. A text that spells a number is that number where one is declared, and a number is
    /// its shortest text where a category is. A part that is left out, or is an empty text, is missing.
    /// </summary>
    /// <param name="declared">The scenario's context.</param>
    /// <param name="given">What the caller gave; null for nothing.</param>
    /// <param name="place">What refusals call the whole, such as <c>context</c> or a line of a file.</param>
    public static RequestContext Resolve(
        IReadOnlyDictionary<string, FeatureKind> declared,
        IEnumerable<KeyValuePair<string, ContextValue>>? given,
        string place = "context")
    {
        var parts = declared.ToNameMap();
        var values = new ContextValue[parts.Count];
        Span<bool> isGiven = parts.Count <= MostParts ? stackalloc bool[parts.Count] : new bool[parts.Count];
        var position = -1;
        foreach (var (name, value) in given ?? [])
        {
            // Most contexts come sorted and whole.
            position = position + 1 < parts.Count && parts.Entries[position + 1].Name == name ? position + 1 : PositionOf(parts, name);
            if (position < 0)
            {
                throw Unknown(parts, name ?? "", place);
            }

            if (isGiven[position])
            {
                throw Refuse.Invalid(PlaceOf(place, name), "It is given twice; letter case does not count.", "Give it once.");
            }

            isGiven[position] = true;
            values[position] = Read(parts.Entries[position].Value, value, place, name);
        }

        return isGiven.Contains(true) ? new RequestContext(parts, values) : RequestContext.Empty;
    }

    /// <summary>A value as one of the declared kind, or a missing one.</summary>
    public static ContextValue Read(FeatureKind kind, ContextValue value, string place, string name) =>
        value.IsMissing ? value
        : kind >= FeatureKind.Text ? ReadList(kind, value, place, name)
        : value is { Text: null, Number: null }
            ? throw Refuse.Invalid(PlaceOf(place, name), "It is a list.", "Give one value, or declare it as \"tags\" or a \"vector\".")
        : ReadSingle(kind, value, place, name);

    public static bool IsCategory(string text) => text.Length <= CategoryLength && IsPrintable(text);

    private static ContextValue ReadList(FeatureKind kind, ContextValue value, string place, string name) =>
        ListValues.Read(kind, value, () => PlaceOf(place, name));

    private static ContextValue ReadSingle(FeatureKind kind, ContextValue value, string place, string name)
    {
        if (value.Text is { } text)
        {
            if (string.IsNullOrWhiteSpace(text))
            {
                return default;
            }

            if (kind == FeatureKind.Category)
            {
                return IsCategory(text) ? value : throw BadCategory(text, PlaceOf(place, name));
            }

            value = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var spelt) ? spelt : throw Refuse.Invalid(
                PlaceOf(place, name), $"{Refuse.Quote(text)} is not a number.", "Give one such as 12.5, or leave it out.");
        }

        return value.Number is not { } number ? value
            : !double.IsFinite(number) ? throw Refuse.Invalid(
                PlaceOf(place, name), $"{Refuse.Number(number)} is not a finite number.", "Give one, or leave it out.")
            : kind == FeatureKind.Number ? value : value.ToString();
    }

    /// <summary>Where a name is among the declared parts, whatever its letter case; −1 if it is not.</summary>
    public static int PositionOf(NameMap<FeatureKind> declared, string? name)
    {
        var parts = declared.Entries;
        for (int low = 0, high = parts.Length - 1; low <= high;)
        {
            var middle = (low + high) / 2;
            var order = string.CompareOrdinal(parts[middle].Name, name);
            if (order == 0)
            {
                return middle;
            }

            (low, high) = order < 0 ? (middle + 1, high) : (low, middle - 1);
        }

        for (var position = 0; position < parts.Length; position++)
        {
            if (parts[position].Name.Equals(name, StringComparison.OrdinalIgnoreCase))
            {
                return position;
            }
        }

        return -1;
    }

    private static bool IsPrintable(string text)
    {
        for (var at = 0; at < text.Length; at++)
        {
            if (char.IsControl(text[at]) || (char.IsSurrogate(text[at]) && !char.IsSurrogatePair(text, at++)))
            {
                return false;
            }
        }

        return true;
    }

    public static RefusalException BadCategory(string text, string place) => text.Length > CategoryLength
        ? Refuse.TooLarge(place, $"{Refuse.Quote(text)} is longer than the limit of {CategoryLength} characters.", "Shorten it.")
        : Refuse.Invalid(place, $"{Refuse.Quote(text)} holds a line break, a tab or another unprintable character.", "Remove it.");

    private static RefusalException Unknown(NameMap<FeatureKind> declared, string name, string place) => declared.Count == 0
        ? Refuse.Invalid(
            place,
            $"{Refuse.Quote(name)} is given, but the scenario declares no context.",
            "Leave it out, or start a run whose scenario lists it under \"context\".")
        : Refuse.Invalid(place, $"The scenario declares no {Refuse.Quote(name)}.", Spelling.Suggest(name, declared.Keys));

    private static string PlaceOf(string place, string name) => $"{place}, {Refuse.Quote(name)}";
}
