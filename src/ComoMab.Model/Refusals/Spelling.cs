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
            .Where(other => other.Edits <= MostEdits(word))
            .OrderBy(other => other.Edits).Select(other => $"Did you mean {Refuse.Quote(other.Word)}? ").FirstOrDefault("");

    /// <summary>A slip of the hand, and no more: two edits lead from min to max, and three from armAtLeast to armAtMost.</summary>
    private static int MostEdits(string word) => word.Length < 10 ? 1 : 2;

    /// <summary>The optimal string alignment distance, in which two swapped letters are one edit. It ignores letter case.</summary>
    private static int Edits(string word, string other)
    {
        var first = word[..Math.Min(word.Length, LongestCompared)].ToUpperInvariant();
        var second = other[..Math.Min(other.Length, LongestCompared)].ToUpperInvariant();
        var before = new int[second.Length + 1];
        var last = new int[second.Length + 1];
        int[] row = [.. Enumerable.Range(0, second.Length + 1)];
        for (var i = 1; i <= first.Length; i++)
        {
            (before, last, row) = (last, row, before);
            row[0] = i;
            for (var j = 1; j <= second.Length; j++)
            {
                row[j] = Math.Min(last[j - 1] + (first[i - 1] == second[j - 1] ? 0 : 1), Math.Min(last[j], row[j - 1]) + 1);
                if (i > 1 && j > 1 && first[i - 1] == second[j - 2] && first[i - 2] == second[j - 1])
                {
                    row[j] = Math.Min(row[j], before[j - 2] + 1);
                }
            }
        }

        return row[^1];
    }
}
