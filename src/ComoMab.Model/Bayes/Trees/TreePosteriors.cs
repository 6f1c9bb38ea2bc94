namespace ComoMab.Model;

/// <summary>Other posteriors, moved towards what the arms' trees expect, and widened by the doubt of that move.</summary>
/// <param name="plainer">The posteriors without trees.</param>
/// <param name="trees">What each arm's trees expect, by its position.</param>
/// <param name="weight">How far the trees are believed.</param>
internal sealed class TreePosteriors(IArmPosteriors plainer, TreePrediction[] trees, double weight) : IArmPosteriors
{
    /// <summary>
    /// Boosting stops short of the data and picks its own leaves, so its errors have this many times their leaves' variance.
    /// </summary>
    private const double Caution = 3;

    /// <summary>Trees that have found a split may be right before they have earned weight, with about this chance.</summary>
    private const double LeastChance = 0.2;

    public double MeanOf(int position) => plainer.MeanOf(position) + (weight * trees[position].LeadOver(plainer.MeanOf(position)));

    public double Draw(int position, int index, SeededRandom random)
    {
        // The truth may lie at either prediction, so the blend has the variance of that mixture too.
        var share = weight * trees[position].Trust;
        var gap = trees[position].Mean - plainer.MeanOf(position);
        var chance = Math.Max(share, trees[position].AreFlat ? 0 : LeastChance * trees[position].Trust);
        var deviation = Math.Sqrt(chance * ((Caution * trees[position].Variance) + ((1 - chance) * gap * gap)));
        return Math.Clamp(plainer.Draw(position, index, random) + (share * gap) + (deviation * random.NextNormal()), 0, 1);
    }
}
