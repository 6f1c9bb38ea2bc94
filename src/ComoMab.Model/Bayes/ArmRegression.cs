namespace ComoMab.Model;

/// <summary>
/// One arm's regression of one objective's scores y on the columns x of their contexts: the weighted sums of its observations,
/// and the posterior that was fitted to them. Only its owner changes it; any other model copies it first.
/// </summary>
internal sealed class ArmRegression(object owner)
{
    private DeferredMatrix _squares = DeferredMatrix.Empty, _covariance = DeferredMatrix.Empty;

    public object Owner { get; private set; } = owner;

    /// <summary>The round at which the sums have the weights that they hold.</summary>
    public long AsOf { get; set; }

    /// <summary>Σ x xᵀ, packed. It lacks the columns that came after the arm's last observation.</summary>
    /// <remarks>Any reader may apply the updates that wait, since the bits are the same whenever that is done.</remarks>
    public double[] Squares
    {
        get => (_squares = _squares.Applied()).Cells;
        private set => _squares = new(value);
    }

    /// <summary>Σ x y.</summary>
    public double[] Products { get; private set; } = [];

    /// <summary>The sums of the observations whose context is unknown, and Σ y² over all.</summary>
    public ScoreSums WithoutContext { get; private set; }

    /// <summary>The posterior mean of the coefficients of the standardised columns; empty if the regression is not fitted.</summary>
    public double[] Coefficients { get; set; } = [];

    /// <summary>Their posterior covariance in units of the noise, packed, but for <see cref="DeferredVariance"/>.</summary>
    public double[] Covariance
    {
        get => _covariance.Cells;
        set => _covariance = value.Length == 0 ? DeferredMatrix.Empty : new(value);
    }

    /// <summary>The variance of this arm's scores around its regression.</summary>
    public double Noise { get; set; }

    public ScoreSums All => new(Weight, Sum, WithoutContext.SumOfSquares);

    public double Weight => WithoutContext.Weight + _squares.Corner;

    public double Sum => WithoutContext.Sum + (Products.Length > 0 ? Products[0] : 0);

    public static ArmRegression Read(SnapshotReader reader, object owner) => new(owner)
    {
        AsOf = reader.Read<long>(),
        WithoutContext = reader.Read<ScoreSums>(),
        Noise = reader.Read<double>(),
        Squares = reader.ReadAll<double>(),
        Products = reader.ReadAll<double>(),
        Coefficients = reader.ReadAll<double>(),
        _covariance = DeferredMatrix.Read(reader),
    };

    public ArmRegression CopyFor(object newOwner, bool keepsFit)
    {
        var copy = (ArmRegression)MemberwiseClone();
        copy.Owner = newOwner;
        copy._squares = _squares.Fork();
        copy.Products = [.. Products];
        copy.Coefficients = keepsFit ? [.. Coefficients] : [];
        copy._covariance = keepsFit ? _covariance.Fork() : DeferredMatrix.Empty;
        return copy;
    }

    /// <summary>What the updates that <see cref="Covariance"/> lacks add to the variance at standardised columns z.</summary>
    public double DeferredVariance(ReadOnlySpan<double> z) => _covariance.ListedAt(z);

    /// <summary>Takes all its observations as those of unknown context, which need next to no room.</summary>
    public void ForgetContexts()
    {
        WithoutContext = All;
        _squares = DeferredMatrix.Empty;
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
            _squares = _squares.Plus(change.Weight, x);
        }
    }

    /// <summary>
    /// Makes the same change in the posterior, at standardised columns z, by the formula of Sherman and Morrison.
    /// It says whether rounding let it.
    /// </summary>
    public bool Update(ReadOnlySpan<double> z, in ScoreSums change, bool defers = true)
    {
        Span<double> gain = stackalloc double[z.Length];
        _covariance.Multiply(z, gain);
        var divisor = 1 + (change.Weight * Packed.Dot(z, gain));
        if (!(divisor is > 1e-6 and < 1e12))
        {
            return false;
        }

        Packed.Add(Coefficients, (change.Sum - (change.Weight * Packed.Dot(z, Coefficients))) / divisor, gain);
        if (change.Weight != 0)
        {
            _covariance = _covariance.Plus(-change.Weight / divisor, gain);
            _covariance = defers ? _covariance : _covariance.Applied();
        }

        return true;
    }

    /// <summary>Forgets a column, whose coefficient gets a prior with some ridge again.</summary>
    public void Empty(int column, double ridge)
    {
        if (column < Products.Length && Squares[Packed.Diagonal(column)] != 0)
        {
            Products[column] = 0;
            Squares = Packed.Without(Squares, column, diagonal: 0);
        }

        if (column < Coefficients.Length)
        {
            Coefficients[column] = 0;
            Covariance = Packed.Without(_covariance.Applied().Cells, column, 1 / ridge);
        }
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
        Squares = factor == 1 ? Squares : Array.ConvertAll(Squares, cell => cell * factor);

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
        writer.WriteAll<double>(Squares);
        writer.WriteAll<double>(Products);
        writer.WriteAll<double>(Coefficients);
        _covariance.Write(writer);
    }
}
