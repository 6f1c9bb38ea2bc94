namespace ComoMab.Model;

/// <summary>
/// The paper's recommender. Each round M users are drawn with replacement, the same for every item. An item earns the
/// fraction of them who like it, and either the sample variance of their likes or their <see cref="CosineDiversity"/>.
/// </summary>
internal sealed class AudienceEnvironment(AudienceRewards audience, ValueList<string> likes) : IEnvironment
{
    private const int ArmsOnStack = 128;

    public string Name => "audience";

    /// <summary>An item's true means under variance diversity: p and p(1 − p).</summary>
    public static double[] MeansOf(string likes)
    {
        double fans = likes.AsSpan().Count('1'), users = likes.Length;
        return [fans / users, fans * (users - fans) / (users * users)];
    }

    /// <summary>The unbiased sample variance of some ones among zeros.</summary>
    public static double Variance(int fans, int users) => (double)fans * (users - fans) / (users * (users - 1.0));

    public void Draw(Trial trial, int arm, Span<double> rewards)
    {
        var random = trial.SharedRandom();
        var row = likes[arm];
        var users = audience.UsersPerRound;
        var shown = audience.Diversity == Diversity.Cosine ? trial.Arms.Count : 0;
        var direction = shown <= ArmsOnStack ? stackalloc double[shown] : new double[shown];
        var fans = 0;
        for (var draw = 0; draw < users; draw++)
        {
            var user = random.NextBelow(row.Length);
            if (row[user] == '1')
            {
                fans++;
                AddUnitVector(trial.Arms, user, direction);
            }
        }

        rewards[0] = (double)fans / users;
        rewards[1] = audience.Diversity == Diversity.Cosine
            ? CosineDiversity.PairSum(fans, direction) / (users * (users - 1.0))
            : Variance(fans, users);
    }

    /// <summary>Adds the user's like-vector on the shown items, scaled to length 1.</summary>
    private void AddUnitVector(IReadOnlyList<int> shown, int user, Span<double> direction)
    {
        var liked = 0;
        for (var slot = 0; slot < direction.Length; slot++)
        {
            liked += likes[shown[slot]][user] - '0';
        }

        var share = liked == 0 ? 0 : 1 / Math.Sqrt(liked);
        for (var slot = 0; slot < direction.Length; slot++)
        {
            direction[slot] += (likes[shown[slot]][user] - '0') * share;
        }
    }
}
