namespace ComoMab.Model;

/// <summary>Finds what a user meant to write.</summary>
internal static class Spelling
{
    private const int MostCompared = 20_000;
    private const int LongestCompared = 64;

    /// <summary>A remedy that suggests the nearest known word, if one is near, and lists the first few.</summary>
    /// <param name="word">What was written.</param>
    /// <param name="known">What could have been.</param>
    /// <param name="lead">The words before the list.</param>
    public static string Suggest(string word, IEnumerable<string> known, string lead = "Use one of")
    {
        var words = known.Take(MostCompared).ToList();
        return $"{DidYouMean(word, words)}{lead} {Refuse.Some(words)}.";
    }

    /// <summary>A question with a space after it that offers the nearest known word; empty if none is near.</summary>
    public static string DidYouMean(string word, IEnumerable<string> known) =>
        known.Take(MostCompared).Select(other => (Word: other, Edits: Edits(word, other)))
            .Where(other => other.Edits <= MostEdits(word, other.Word))
            .OrderBy(other => other.Edits).Select(other => $"Did you mean {Refuse.Quote(other.Word)}? ").FirstOrDefault("");

    private static int MostEdits(string first, string second) =>
        Math.Max(2, Math.Min(LongestCompared, Math.Max(first.Length, second.Length)) * 2 / 3);

    /// <summary>Levenshtein's distance, ignoring letter case.</summary>
    private static int Edits(string first, string second)
    {
        int[] row = [.. Enumerable.Range(0, Math.Min(second.Length, LongestCompared) + 1)];
        foreach (var letter in first.Take(LongestCompared).Select(char.ToUpperInvariant))
        {
            var diagonal = row[0]++;
            for (var j = 1; j < row.Length; j++)
            {
                var replaced = diagonal + (letter == char.ToUpperInvariant(second[j - 1]) ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.Min(replaced, Math.Min(row[j], row[j - 1]) + 1);
            }
        }

        return row[^1];
    }
}
