namespace ComoMab.Model;

/// <summary>
/// Columns for what a context's parts do together, and for curves: one for each pair of values of its first categories and numbers, and
/// one for each band of a number. In a pair a number counts as above or below its mean.
/// </summary>
internal sealed class Crosses
{
    private const int MostParts = 8;

    private readonly (int Group, bool IsNumber)[] _parts;
    private readonly int _firstGroup;

    /// <param name="kinds">The kinds of the context's parts that have a group of their own.</param>
    public Crosses(FeatureKind[] kinds)
    {
        _parts = [.. kinds.Index().Where(part => part.Item is FeatureKind.Category or FeatureKind.Number)
            .Select(part => (part.Index + 1, part.Item == FeatureKind.Number)).Take(MostParts)];
        _firstGroup = kinds.Length + 1;
    }

    /// <summary>How many groups of columns it makes: one for each pair of parts, a part with itself included.</summary>
    public int GroupCount => Packed.Size(_parts.Length);

    /// <summary>The share of a part's expected spread that each group has.</summary>
    public double Share => 1.0 / Math.Max(1, _parts.Length - 1);

    /// <param name="narrow">The context's own columns.</param>
    public List<Term> Of(List<Term> narrow)
    {
        var crossed = new List<Term>();
        Span<ulong> values = stackalloc ulong[_parts.Length];
        foreach (var (place, (group, isNumber)) in _parts.Index())
        {
            var own = narrow.Find(term => term.Group == group);
            values[place] = isNumber && own.Key != 0 ? own.Key + (own.Value > 0 ? 1UL : 0) : own.Key;
            for (var other = 0; other < place && own.Key != 0; other++)
            {
                if (values[other] != 0)
                {
                    crossed.Add(new(StableHash.Of(values[other], values[place]), 1, _firstGroup + Packed.Size(place) + other));
                }
            }

            if (isNumber && own.Key != 0)
            {
                var band = (ulong)Math.Clamp(Math.Floor(2 * own.Value) + 4, 0, 7);
                crossed.Add(new(StableHash.Of(own.Key, band), 1, _firstGroup + Packed.Diagonal(place)));
            }
        }

        return crossed;
    }
}
