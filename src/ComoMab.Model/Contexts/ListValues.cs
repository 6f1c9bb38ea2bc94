using System.Globalization;

namespace ComoMab.Model;

/// <summary>
/// Reads the values that are lists: the words of a free text, tags and vectors. A table or a flag gives each as one text.
/// </summary>
internal static class ListValues
{
    /// <summary>What the hashes of a text's words are written behind, where they stand in for it.</summary>
    public const string WordsPrefix = "#words:";

    public const int MostNumbers = 4_096, MostTags = 256;

    /// <summary>Of a longer text, only the first so many distinct words count.</summary>
    private const int MostWords = 512;

    /// <summary>From here on lie the scripts that are written without spaces, in which each character counts as a word.</summary>
    private const char FirstUnspaced = '\u2E80';

    private static readonly char[] s_tagSeparators = [',', ';', '|'];
    private static readonly char[] s_numberSeparators = [',', ';', ' ', '\t', '\r', '\n'];

    /// <summary>A value that is not missing as one of these kinds.</summary>
    public static ContextValue Read(FeatureKind kind, ContextValue value, Func<string> place) => kind switch
    {
        FeatureKind.Text => value.Words is not null ? value : WordsOf(value.ToString()),
        FeatureKind.Tags => TagsOf(value.Tags ?? Split(value.ToString(), s_tagSeparators), place),
        _ => Checked(value.Vector is not null ? value : ContextValue.FromVector(NumbersOf(value.ToString(), place)), place),
    };

    private static string[] Split(string text, char[] separators) =>
        [.. text.Trim().Trim('[', ']').Split(separators, StringSplitOptions.RemoveEmptyEntries)
            .Select(item => item.Trim().Trim('"', '\''))];

    private static ContextValue WordsOf(string text)
    {
        var words = new SortedSet<uint>();
        if (text.StartsWith(WordsPrefix, StringComparison.Ordinal)
            && text[WordsPrefix.Length..].Split(',') is { Length: <= MostWords } hashes
            && Array.TrueForAll(hashes, hash => uint.TryParse(hash, CultureInfo.InvariantCulture, out _)))
        {
            return ContextValue.OfList(hashes.Select(hash => uint.Parse(hash, CultureInfo.InvariantCulture)).Distinct().Order());
        }

        var folded = Accents.Folded(text);
        for (int start = 0, end; start < folded.Length && words.Count < MostWords; start = Math.Max(end, start + 1))
        {
            for (end = start; end < folded.Length && IsSpacedLetter(folded[end]);)
            {
                end++;
            }

            if (end > start || (folded[start] >= FirstUnspaced && !char.IsPunctuation(folded[start]) && !char.IsWhiteSpace(folded[start])))
            {
                words.Add((uint)StableHash.Of(folded.AsSpan(start, Math.Max(1, end - start))));
            }
        }

        return ContextValue.OfList(words);
    }

    private static bool IsSpacedLetter(char unit) => unit < FirstUnspaced
        && (char.IsLetterOrDigit(unit)
            || char.GetUnicodeCategory(unit) is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark);

    private static ContextValue TagsOf(IReadOnlyList<string> tags, Func<string> place) => tags.Count > MostTags
        ? throw Refuse.TooLarge(place(), $"There are more than the limit of {MostTags} tags.", "Give fewer.")
        : ContextValue.OfList(tags.Where(tag => !string.IsNullOrWhiteSpace(tag))
            .Select(tag => ContextRules.IsCategory(tag) ? tag.Trim() : throw ContextRules.BadCategory(tag, place()))
            .Distinct().Order(StringComparer.Ordinal));

    private static IEnumerable<double> NumbersOf(string text, Func<string> place) => Split(text, s_numberSeparators).Select(item =>
        double.TryParse(item, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            ? number
            : throw Refuse.Invalid(place(), $"{Refuse.Quote(item)} is not a number.", "Give a list of numbers, such as 0.1,-0.3."));

    private static ContextValue Checked(ContextValue value, Func<string> place)
    {
        var numbers = (value.Floats ?? ValueList<float>.Empty).Span;
        for (var index = 0; index < numbers.Length; index++)
        {
            if (!float.IsFinite(numbers[index]))
            {
                throw Refuse.Invalid(place(), $"Its number {index + 1} is not finite, or is beyond ±3.4e38.", "Give finite numbers.");
            }
        }

        return numbers.Length <= MostNumbers
            ? value
            : throw Refuse.TooLarge(
                place(), $"It has more than the limit of {Refuse.Count(MostNumbers)} numbers.", "Give a shorter vector.");
    }
}
