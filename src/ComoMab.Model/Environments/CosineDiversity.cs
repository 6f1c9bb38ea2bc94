namespace ComoMab.Model;

/// <summary>
/// An item's cosine diversity is the sum, over ordered pairs of different draws that both like it, of 1 − cos(their
/// like-vectors on the action's items), over M(M − 1). With n such draws, whose like-vectors scaled to length 1 add up
/// to s, the cosines of all n² pairs add up to |s|². A draw paired with itself adds nothing, so the sum is n² − |s|².
/// </summary>
internal static class CosineDiversity
{
    /// <summary>
    /// The true means of a whole action. Two different draws are any two of the U users, or one user twice, each with
    /// chance 1/U², so an item's mean is its pair sum over all users, over U².
    /// </summary>
    public static double[] MeansOf(AudienceRewards audience, ValueList<int> arms)
    {
        var likes = audience.Likes!;
        var (count, users) = (arms.Count, likes[0].Length);
        var liked = new int[users];
        foreach (var arm in arms.Span)
        {
            var row = likes[arm];
            for (var user = 0; user < liked.Length; user++)
            {
                liked[user] += row[user] - '0';
            }
        }

        var shares = Array.ConvertAll(liked, items => items == 0 ? 0 : 1 / Math.Sqrt(items));
        var direction = new double[count];
        double allFans = 0, pairSums = 0;
        foreach (var arm in arms.Span)
        {
            var row = likes[arm];
            for (var slot = 0; slot < count; slot++)
            {
                var (other, sum) = (likes[arms[slot]], 0.0);
                for (var user = 0; user < shares.Length; user++)
                {
                    sum += (row[user] & other[user] & 1) * shares[user];
                }

                direction[slot] = sum;
            }

            var fans = row.AsSpan().Count('1');
            allFans += fans;
            pairSums += PairSum(fans, direction);
        }

        return [allFans / users, pairSums / users / users];
    }

    /// <summary>n² − |s|², and exactly 0 where only rounding is left, as when all fans like the same items.</summary>
    public static double PairSum(int fans, ReadOnlySpan<double> direction)
    {
        double pairs = (double)fans * fans, sum = pairs;
        foreach (var part in direction)
        {
            sum -= part * part;
        }

        return sum > 1e-12 * pairs ? sum : 0;
    }
}
