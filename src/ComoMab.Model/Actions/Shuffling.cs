namespace ComoMab.Model;

/// <summary>Seeded draws of arms.</summary>
internal static class Shuffling
{
    /// <summary>The arms that are not blocked, in order.</summary>
    public static List<int> Open(int armCount, ReadOnlySpan<bool> blocked, int except = -1)
    {
        var open = new List<int>(armCount);
        for (var arm = 0; arm < armCount; arm++)
        {
            if (arm != except && (blocked.IsEmpty || !blocked[arm]))
            {
                open.Add(arm);
            }
        }

        return open;
    }

    /// <summary>
    /// A uniform sequence of distinct items, by the first steps of a Fisher–Yates shuffle of the list.
    /// </summary>
    public static List<int> Take(List<int> items, int count, SeededRandom random)
    {
        for (var index = 0; index < count; index++)
        {
            var other = index + random.NextBelow(items.Count - index);
            (items[index], items[other]) = (items[other], items[index]);
        }

        return items[..count];
    }
}
