namespace ComoMab.Model;

/// <summary>The remedy for a name that an action set does not find.</summary>
internal static class NearestName
{
    private const int MostCompared = 20_000;
    private const int LongestCompared = 64;

    /// <summary>
    /// Suggests the known name that the fewest edits lead to, if it is near, and lists the first few.
    /// </summary>
    public static string Suggest(string name, IEnumerable<string> known)
    {
        var names = known.Take(MostCompared).ToList();
        var (nearest, edits) = names.Select(other => (Name: other, Edits: Edits(name, other))).MinBy(n => n.Edits);
        var isNear = edits <= Math.Max(2, Math.Min(name.Length, LongestCompared) / 2);
        return (isNear ? $"Did you mean {Refuse.Quote(nearest)}? " : "") + $"Use one of {Refuse.Some(names)}.";
    }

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
                (diagonal, row[j]) = (row[j], Math.Min(replaced, Math.Min(row[j], row[j - 1]) + 1));
            }
        }

        return row[^1];
    }
}
