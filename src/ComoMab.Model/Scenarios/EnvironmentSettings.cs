namespace ComoMab.Model;

/// <summary>Where the rewards of a simulation come from.</summary>
public abstract record EnvironmentSettings
{
    private protected EnvironmentSettings()
    {
    }
}

/// <summary>Every arm gives its means.</summary>
public sealed record ConstantRewards : EnvironmentSettings;

/// <summary>Every objective gives one end of its range, with the arm's mean.</summary>
public sealed record BernoulliRewards : EnvironmentSettings;

/// <summary>Every objective gives a Beta draw scaled to its range, with the arm's mean.</summary>
public sealed record BetaRewards : EnvironmentSettings
{
    /// <summary>α + β: the larger, the less the rewards spread.</summary>
    public required double Concentration { get; init; }
}

/// <summary>
/// The paper's wireless model: success, and success times the rate as a share of the link's highest rate. It makes
/// the arms <c>u1/c1/r1</c>…, with the columns <c>user</c>, <c>channel</c> and <c>rate</c>.
/// </summary>
public sealed record FadingRewards : EnvironmentSettings
{
    /// <summary>The rate λ of each link's exponential gain: a row for each user, a column for each channel.</summary>
    public required IReadOnlyList<IReadOnlyList<double>> Lambda
    {
        get;
        init => field = value.Select(IReadOnlyList<double> (row) => row.ToValueList()).ToValueList();
    }

    /// <summary>The signal-to-noise ratio, not in decibels.</summary>
    public double Snr { get; init; } = 1;

    /// <summary>The transmission rates, or with <see cref="ProductLog"/> their fractions.</summary>
    public required IReadOnlyList<double> Rates { get; init => field = value.ToValueList(); }

    /// <summary>A factor c that makes each link's rates fractions of W(cλ), with Lambert's W.</summary>
    public double? ProductLog { get; init; }
}

/// <summary>An environment of the user's own, registered under a name.</summary>
public sealed record CustomRewards : EnvironmentSettings
{
    /// <summary>The name that it is registered under.</summary>
    public required string Name { get; init; }
}

/// <summary>An arm gives a uniformly drawn row of its own from a file.</summary>
/// <param name="Sha256">The file's hash, in lower-case hex. A run records it in place of the rows.</param>
/// <param name="Key">The columns that identify an arm.</param>
/// <param name="Rows">
/// For each arm, its rows end to end: one value per objective, or NaN where none was measured. Null in a recorded run.
/// </param>
internal sealed record TraceRewards(string Sha256, ValueList<string> Key, IReadOnlyList<double[]>? Rows)
    : EnvironmentSettings
{
    /// <summary>For each arm, how many observations each of its rows stands for; null if every row is one.</summary>
    public IReadOnlyList<long[]>? Counts { get; init; }
}

internal enum Diversity
{
    Variance,
    Cosine,
}

/// <summary>The paper's recommender: each round, the chosen items go to users drawn with replacement.</summary>
/// <param name="Sha256">The hash of the ratings file, in lower-case hex.</param>
/// <param name="LowestLike">The lowest rating that counts as a like.</param>
/// <param name="UsersPerRound">M, at least 2.</param>
/// <param name="Diversity">What the second objective measures.</param>
/// <param name="Likes">
/// For each arm, a '1' or a '0' for every user of the file. A recorded run keeps it only for cosine diversity, whose
/// true means depend on the whole action; otherwise it is null there.
/// </param>
internal sealed record AudienceRewards(
    string Sha256, double LowestLike, int UsersPerRound, Diversity Diversity, ValueList<string>? Likes)
    : EnvironmentSettings;
