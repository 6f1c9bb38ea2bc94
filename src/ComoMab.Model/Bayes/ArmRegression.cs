namespace ComoMab.Model;

/// <summary>
/// One arm's regression of one objective's scores y on the columns x of their contexts: the weighted sums of its observations,
/// and the posterior that was fitted to them. Only its owner changes it; any other model copies it first.
/// </summary>
internal sealed class ArmRegression(object owner)
{
    public object Owner { get; private set; } = owner;

    /// <summary>The round at which the sums have the weights that they hold.</summary>
    public long AsOf { get; set; }

    /// <summary>Σ x xᵀ, packed. It lacks the columns that came after the arm's last observation.</summary>
    public double[] Squares { get; private set; } = [];

    /// <summary>Σ x y.</summary>
    public double[] Products { get; private set; } = [];

    /// <summary>The sums of the observations whose context is unknown, and Σ y² over all.</summary>
    public ScoreSums WithoutContext { get; private set; }

    /// <summary>The posterior mean of the coefficients of the standardised columns; empty if the regression is not fitted.</summary>
    public double[] Coefficients { get; set; } = [];

    /// <summary>Their posterior covariance in units of the noise, packed.</summary>
    public double[] Covariance { get; set; } = [];

    /// <summary>The variance of this arm's scores around its regression.</summary>
    public double Noise { get; set; }

    public ScoreSums All => new(Weight, Sum, WithoutContext.SumOfSquares);

    public double Weight => WithoutContext.Weight + (Squares.Length > 0 ? Squares[0] : 0);

    public double Sum => WithoutContext.Sum + (Products.Length > 0 ? Products[0] : 0);

    public static ArmRegression Read(SnapshotReader reader, object owner) => new(owner)
    {
        AsOf = reader.Read<long>(),
        WithoutContext = reader.Read<ScoreSums>(),
        Noise = reader.Read<double>(),
        Squares = reader.ReadAll<double>(),
        Products = reader.ReadAll<double>(),
        Coefficients = reader.ReadAll<double>(),
        Covariance = reader.ReadAll<double>(),
    };

    public ArmRegression CopyFor(object newOwner, bool keepsFit)
    {
        var copy = (ArmRegression)MemberwiseClone();
        copy.Owner = newOwner;
        copy.Squares = [.. Squares];
        copy.Products = [.. Products];
        copy.Coefficients = keepsFit ? [.. Coefficients] : [];
        copy.Covariance = keepsFit ? [.. Covariance] : [];
        return copy;
    }

    /// <summary>Takes all its observations as those of unknown context, which need next to no room.</summary>
    public void ForgetContexts()
    {
        WithoutContext = All;
        Squares = [];
        Products = [];
    }

    /// <summary>Adds to the sums, at columns x, or with none to those of unknown context.</summary>
    public void Add(ReadOnlySpan<double> x, in ScoreSums change)
    {
        WithoutContext += x.IsEmpty ? change : new(0, 0, change.SumOfSquares);
        if (Products.Length < x.Length)
        {
            double[] squares = Squares, products = Products;
            Array.Resize(ref squares, Packed.Size(x.Length));
            Array.Resize(ref products, x.Length);
            Squares = squares;
            Products = products;
        }

        Packed.Add(Products, change.Sum, x);
        if (change.Weight != 0)
        {
            Packed.AddOuter(Squares, change.Weight, x);
        }
    }

    /// <summary>
    /// Makes the same change in the posterior, at standardised columns z, by the formula of Sherman and Morrison.
    /// It says whether rounding let it.
    /// </summary>
    public bool Update(ReadOnlySpan<double> z, in ScoreSums change)
    {
        Span<double> gain = stackalloc double[z.Length];
        Packed.Multiply(Covariance, z, gain);
        var divisor = 1 + (change.Weight * Packed.Dot(z, gain));
        if (!(divisor is > 1e-6 and < 1e12))
        {
            return false;
        }

        Packed.Add(Coefficients, (change.Sum - (change.Weight * Packed.Dot(z, Coefficients))) / divisor, gain);
        if (change.Weight != 0)
        {
            Packed.AddOuter(Covariance, -change.Weight / divisor, gain);
        }

        return true;
    }

    /// <summary>Takes the sums of a history.</summary>
    public void Load(RegressionSums sums)
    {
        Squares = [.. sums.Squares];
        Products = [.. sums.Products];
    }

    /// <summary>Multiplies every weight.</summary>
    public void Fade(double factor)
    {
        for (var cell = 0; factor != 1 && cell < Squares.Length; cell++)
        {
            Squares[cell] *= factor;
        }

        Products = [.. Products.Select(sum => sum * factor)];
        WithoutContext = WithoutContext.Times(factor);
    }

    /// <summary>Turns every score y into scale · y + shift, as another range does.</summary>
    public void Rescale(double scale, double shift)
    {
        var squares = (scale * scale * WithoutContext.SumOfSquares) + (2 * scale * shift * Sum) + (shift * shift * Weight);
        WithoutContext = new(WithoutContext.Weight, (scale * WithoutContext.Sum) + (shift * WithoutContext.Weight), squares);
        Products = [.. Products.Select((sum, column) => (scale * sum) + (shift * Squares[Packed.Size(column)]))];
    }

    public void Write(SnapshotWriter writer)
    {
        writer.Write(AsOf);
        writer.Write(WithoutContext);
        writer.Write(Noise);
        Array.ForEach([Squares, Products, Coefficients, Covariance], values => writer.WriteAll<double>(values));
    }
}

/// <summary>The total weight of some scores, their weighted sum and that of their squares, or a change in these.</summary>
internal readonly record struct ScoreSums(double Weight, double Sum, double SumOfSquares)
{
    public static ScoreSums operator +(ScoreSums first, ScoreSums second) =>
        new(first.Weight + second.Weight, first.Sum + second.Sum, first.SumOfSquares + second.SumOfSquares);

    /// <summary>The change when a score of some weight replaces another. NaN is no score.</summary>
    public static ScoreSums Replacing(double before, double after, double weight)
    {
        var count = (double.IsNaN(after) ? 0 : 1) - (double.IsNaN(before) ? 0 : 1);
        before = double.IsNaN(before) ? 0 : before;
        after = double.IsNaN(after) ? 0 : after;
        return new(weight * count, weight * (after - before), weight * ((after * after) - (before * before)));
    }

    public ScoreSums Times(double factor) => new(Weight * factor, Sum * factor, SumOfSquares * factor);
}
