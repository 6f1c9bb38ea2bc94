namespace ComoMab.Model;

/// <summary>What the regressions of all arms share in one objective. It never changes.</summary>
/// <param name="Noise">σ²: the variance of scores around their arms' regressions, pooled. 0 while the scores have not varied.</param>
/// <param name="Ridge">For each column, σ² over the variance with which arms' own coefficients deviate from their prior mean.</param>
/// <param name="Means">The prior mean of the coefficients: one for each arm of the pool, or without features one for all.</param>
/// <param name="MeanVariances">How unsure each of those is, column by column.</param>
/// <param name="Spreads">
/// The variance of the coefficients of each kind of column, from which the next fit starts: for arms' own deviations, for the effect
/// that all share, and for the effects of each feature.
/// </param>
internal sealed record RegressionPrior(double Noise, double[] Ridge, double[][] Means, double[][] MeanVariances, double[][] Spreads)
{
    public static RegressionPrior None { get; } = new(0, [], [], [], []);

    public bool IsFitted => Noise > 0;

    public static RegressionPrior Read(SnapshotReader reader) => new(
        reader.Read<double>(),
        reader.ReadAll<double>(),
        reader.ReadEach(reader.ReadAll<double>),
        reader.ReadEach(reader.ReadAll<double>),
        reader.ReadEach(reader.ReadAll<double>));

    public double[] MeanAt(int position) => Means[Means.Length == 1 ? 0 : position];

    public double[] MeanVarianceAt(int position) => MeanVariances[Means.Length == 1 ? 0 : position];

    /// <summary>Gives a regression that has no observations the prior as its posterior.</summary>
    public void Start(ArmRegression regression, int position)
    {
        regression.Coefficients = [.. MeanAt(position)];
        regression.Covariance = new double[Packed.Size(Ridge.Length)];
        regression.Noise = Noise;
        for (var column = 0; column < Ridge.Length; column++)
        {
            regression.Covariance[Packed.Diagonal(column)] = 1 / Ridge[column];
        }
    }

    public void Write(SnapshotWriter writer)
    {
        writer.Write(Noise);
        writer.WriteAll<double>(Ridge);
        Array.ForEach([Means, MeanVariances, Spreads], rows => writer.WriteEach(rows, row => writer.WriteAll<double>(row)));
    }
}
