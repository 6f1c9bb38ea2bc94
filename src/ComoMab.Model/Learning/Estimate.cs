namespace ComoMab.Model;

/// <summary>
/// What is known of one arm in one objective, as scores: 0 is the worst end of the range and 1 the best. Until its
/// first reward arrives, an arm counts as having scored 0 each time that it was chosen.
/// </summary>
public readonly record struct Estimate
{
    /// <summary>m: the number of observations, or with a half-life their total weight. 0 for an unseen arm.</summary>
    public double Count { get; init; }

    /// <summary>Their mean score; 1 for an unseen arm.</summary>
    public double Mean { get; init; }

    /// <summary>Their mean squared distance from <see cref="Mean"/>.</summary>
    public double Variance { get; init; }

    /// <summary>
    /// A belief about the true mean that a few equal rewards do not make certain. One made-up observation at each end
    /// of the range joins the real ones; of all these, p is the mean and v the variance; the belief has mean p and
    /// variance v / (m + 3). For 0/1 rewards these are the moments of Beta(1 + successes, 1 + failures).
    /// </summary>
    internal (double Mean, double Variance) Belief()
    {
        var mean = ((Count * Mean) + 1) / (Count + 2);
        var squares = (Count * (Variance + ((Mean - mean) * (Mean - mean)))) + (mean * mean)
            + ((1 - mean) * (1 - mean));
        return (mean, squares / (Count + 2) / (Count + 3));
    }
}
