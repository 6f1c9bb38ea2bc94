namespace ComoMab.Model;

/// <summary>Sorted points that gaps are measured against.</summary>
/// <param name="grid">The grid that they are on.</param>
/// <param name="points">The points, in the order of a <see cref="Sieve"/>.</param>
/// <param name="margin">A lead counts only if it is more than so many steps in every objective.</param>
internal sealed class Peaks(Grid grid, long[] points, long margin)
{
    public int Count => points.Length / grid.Dimensions;

    public (int Point, double Lead) Challenge(TermValues terms, Choice action)
    {
        Span<long> value = stackalloc long[grid.Dimensions];
        terms.Sum(action, value);
        return Challenge(value);
    }

    /// <summary>
    /// The point whose least lead over a value is the largest, in range widths; a lead of 0 if none has one.
    /// </summary>
    public (int Point, double Lead) Challenge(ReadOnlySpan<long> value)
    {
        var widths = grid.StepsPerWidth;
        var best = (Point: -1, Lead: 0.0);
        for (var at = 0; at < points.Length && points[at] - value[0] > margin; at += value.Length)
        {
            var signs = 0L;
            for (var j = 1; j < value.Length; j++)
            {
                signs |= points[at + j] - value[j] - margin - 1;
            }

            if (signs < 0)
            {
                continue;
            }

            var lead = (points[at] - value[0]) / widths[0];
            if (lead <= best.Lead)
            {
                break;
            }

            for (var j = 1; j < value.Length; j++)
            {
                lead = Math.Min(lead, (points[at + j] - value[j]) / widths[j]);
            }

            best = lead > best.Lead ? (at / value.Length, lead) : best;
        }

        return best;
    }
}
