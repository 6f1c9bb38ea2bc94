namespace ComoMab.Model;

/// <summary>
/// Turns columns x into z = (x − centre) · scale, which have mean 0 and variance 1 over the observations so far. The constant and
/// the levels stay as they are, so that z is as sparse as x. It never changes.
/// </summary>
/// <param name="Centres">For each column; 0 for the constant and the levels.</param>
/// <param name="Scales">For each column; 0 for a number that has not varied.</param>
/// <param name="Typical">The mean of z, which stands for a context that is unknown.</param>
internal sealed record Standardisation(double[] Centres, double[] Scales, double[] Typical)
{
    /// <summary>A variance below this share of the mean square is rounding.</summary>
    private const double LeastShare = 1e-10;

    public int Count => Centres.Length;

    public static Standardisation Of(ContextColumns columns, IEnumerable<ArmRegression> regressions)
    {
        double[] sums = new double[columns.Count], squares = new double[columns.Count];
        foreach (var regression in regressions)
        {
            for (var column = 0; column < regression.Products.Length; column++)
            {
                sums[column] += regression.Squares[Packed.Size(column)];
                squares[column] += regression.Squares[Packed.Diagonal(column)];
            }
        }

        var made = new Standardisation(new double[sums.Length], new double[sums.Length], new double[sums.Length]);
        for (var column = 0; column < sums.Length; column++)
        {
            var (mean, square) = sums[0] > 1e-9 ? (sums[column] / sums[0], squares[column] / sums[0]) : (0, 0);
            var variance = square - (mean * mean);
            (made.Centres[column], made.Scales[column], made.Typical[column]) =
                column == 0 ? (0, 1, 1)
                : column >= columns.DenseCount ? (0, 1, mean)
                : (mean, variance > (LeastShare * square) + 1e-200 ? 1 / Math.Sqrt(variance) : 0, 0.0);
        }

        return made;
    }

    public static Standardisation Read(SnapshotReader reader) =>
        new(reader.ReadAll<double>(), reader.ReadAll<double>(), reader.ReadAll<double>());

    public void Apply(ReadOnlySpan<double> x, Span<double> z)
    {
        for (var column = 0; column < Centres.Length; column++)
        {
            z[column] = (x[column] - Centres[column]) * Scales[column];
        }
    }

    /// <summary>A regression's Σ z zᵀ and Σ z y, with its observations of unknown context at the typical one.</summary>
    public (double[] Squares, double[] Products) SumsOf(ArmRegression regression)
    {
        double[] squares = new double[Packed.Size(Count)], products = new double[Count], sums = new double[Count];
        regression.Squares.AsSpan(0, Math.Min(squares.Length, regression.Squares.Length)).CopyTo(squares);
        regression.Products.AsSpan(0, Math.Min(Count, regression.Products.Length)).CopyTo(products);
        var weight = squares[0];
        var sum = products[0];
        for (var row = 0; row < Count; row++)
        {
            var cells = squares.AsSpan(Packed.Size(row), row + 1);
            sums[row] = cells[0];
            var centre = Centres[row];
            var centred = cells[0] - (weight * Centres[row]);
            for (var column = 0; column <= row; column++)
            {
                cells[column] = (cells[column] - (centre * sums[column]) - (centred * Centres[column])) * Scales[row] * Scales[column];
            }

            products[row] = (products[row] - (centre * sum)) * Scales[row];
        }

        if (regression.WithoutContext.Weight != 0 || regression.WithoutContext.Sum != 0)
        {
            Packed.AddOuter(squares, regression.WithoutContext.Weight, Typical);
            Packed.Add(products, regression.WithoutContext.Sum, Typical);
        }

        return (squares, products);
    }

    public void Write(SnapshotWriter writer) => Array.ForEach([Centres, Scales, Typical], values => writer.WriteAll<double>(values));
}
