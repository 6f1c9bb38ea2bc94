namespace ComoMab.Model;

/// <summary>Hashes that are the same on every machine and in every release, as those of .NET are not.</summary>
internal static class StableHash
{
    /// <summary>FNV-1a over the text's UTF-16 units.</summary>
    public static ulong Of(ReadOnlySpan<char> text)
    {
        var hash = 0xCBF29CE484222325;
        foreach (var unit in text)
        {
            hash = (hash ^ unit) * 0x100000001B3;
        }

        return Of(hash, 0);
    }

    /// <summary>The hash of an ordered pair, by the finaliser of SplitMix64 (Steele et al., 2014).</summary>
    public static ulong Of(ulong first, ulong second)
    {
        var bits = (first * 0x9E3779B97F4A7C15) + second + 1;
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }
}
