using System.Text;
using Fastenshtein;

namespace ComoMab.App;

/// <summary>Finds what a user meant to write.</summary>
internal static class Spelling
{
    private const int MostCompared = 2_000;

    /// <summary>A remedy that suggests the nearest known word, if one is near, and lists the others.</summary>
    /// <param name="word">What was written.</param>
    /// <param name="known">What could have been.</param>
    /// <param name="lead">The words before the list.</param>
    public static string Suggest(string word, IEnumerable<string> known, string lead = "Use one of")
    {
        var words = known.Take(MostCompared).ToList();
        return (Nearest(word, words) is { } nearest ? $"Did you mean {Refuse.Quote(nearest)}? " : "")
            + $"{lead} {Refuse.Some(words)}.";
    }

    /// <summary>
    /// The text with each accent joined to its letter, so that what looks the same is the same. In .NET's
    /// globalization-invariant mode it stays as it is.
    /// </summary>
    public static string Composed(string text)
    {
        try
        {
            return Ascii.IsValid(text) ? text : text.Normalize();
        }
        catch (ArgumentException)
        {
            // Text with a code point that Unicode rules out has no other form.
            return text;
        }
    }

    private static string? Nearest(string word, List<string> known)
    {
        var written = Folded(word);
        return known
            .Select(other => (Word: other, Distance: Levenshtein.Distance(written, Folded(other))))
            .Where(other => other.Distance <= Math.Max(2, Math.Max(written.Length, other.Word.Length) / 2)
                || (written.Length > 2 && Folded(other.Word).Contains(written, StringComparison.Ordinal)))
            .OrderBy(other => other.Distance)
            .Select(other => other.Word)
            .FirstOrDefault();
    }

    private static string Folded(string word) => word[..Math.Min(word.Length, 64)].ToUpperInvariant();
}
