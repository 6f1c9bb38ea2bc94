namespace ComoMab.Model;

/// <summary>
/// A <see cref="Packed"/> matrix that takes updates of rank one. A small one is changed in place, and so is copied for each fork. A large
/// one never changes, since a copy for each report would cost far more than the update: it lists some, and then applies them at once.
/// </summary>
/// <param name="cells">The matrix without the listed updates.</param>
/// <param name="updates">Each adds its factor times v vᵀ.</param>
internal sealed class DeferredMatrix(double[] cells, params (double Factor, double[] Vector)[] updates)
{
    private const int MostSmallCells = 5_000, MostUpdates = 32;

    public static DeferredMatrix Empty { get; } = new([]);

    /// <summary>The matrix without the listed updates.</summary>
    public double[] Cells => cells;

    /// <summary>Its first cell, with the listed updates; 0 if it has none.</summary>
    public double Corner =>
        updates.Aggregate(cells.Length > 0 ? cells[0] : 0, (sum, update) => sum + (update.Factor * update.Vector[0] * update.Vector[0]));

    private bool IsSmall => cells.Length <= MostSmallCells;

    public static DeferredMatrix Read(SnapshotReader reader) =>
        new(reader.ReadAll<double>(), reader.ReadEach(() => (reader.Read<double>(), reader.ReadAll<double>())));

    public DeferredMatrix Fork() => IsSmall && cells.Length > 0 ? new([.. cells]) : this;

    /// <summary>The matrix with a multiple of x xᵀ added to its leading rows.</summary>
    public DeferredMatrix Plus(double factor, ReadOnlySpan<double> x)
    {
        if (IsSmall)
        {
            Packed.AddOuter(cells, factor, x);
            return this;
        }

        var next = new DeferredMatrix(cells, [.. updates, (factor, [.. x])]);
        return updates.Length < MostUpdates ? next : next.Applied();
    }

    /// <summary>The same matrix, with no update listed.</summary>
    public DeferredMatrix Applied()
    {
        if (updates.Length == 0)
        {
            return this;
        }

        var sum = GC.AllocateUninitializedArray<double>(cells.Length);
        cells.CopyTo(sum, 0);
        foreach (var (factor, vector) in updates)
        {
            Packed.AddOuter(sum, factor, vector);
        }

        return new(sum);
    }

    /// <summary>Writes the matrix times a vector.</summary>
    public void Multiply(ReadOnlySpan<double> x, Span<double> product)
    {
        Packed.Multiply(cells, x, product);
        foreach (var (factor, vector) in updates)
        {
            Packed.Add(product, factor * Packed.Dot(vector, x), vector);
        }
    }

    /// <summary>What the listed updates add to xᵀ A x.</summary>
    public double ListedAt(ReadOnlySpan<double> x)
    {
        var sum = 0.0;
        foreach (var (factor, vector) in updates)
        {
            var along = Packed.Dot(vector, x);
            sum += factor * along * along;
        }

        return sum;
    }

    public void Write(SnapshotWriter writer)
    {
        writer.WriteAll<double>(cells);
        writer.WriteEach(updates, update =>
        {
            writer.Write(update.Factor);
            writer.WriteAll<double>(update.Vector);
        });
    }
}
