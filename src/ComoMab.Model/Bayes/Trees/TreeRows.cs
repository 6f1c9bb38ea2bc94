namespace ComoMab.Model;

/// <summary>The contexts in which an arm was played, as rows of cells, and what it scored in each. It never changes.</summary>
/// <param name="Width">How many cells a row has.</param>
/// <param name="Cells">The rows, one after another.</param>
/// <param name="Sums">What each row scored.</param>
internal sealed record TreeRows(int Width, float[] Cells, RowSums[] Sums)
{
    /// <summary>A row that is predicted exactly is kept as if it had this share of the mean squared error.</summary>
    private const double LeastError = 0.25;

    public int Count => Sums.Length;

    public ScoreSums Total => Sums.Aggregate(default(ScoreSums), (total, row) => total + row.Scores);

    public ReadOnlySpan<float> this[int row] => Cells.AsSpan(row * Width, Width);

    public static TreeRows Read(SnapshotReader reader) => new(reader.Read<int>(), reader.ReadAll<float>(), reader.ReadAll<RowSums>());

    /// <summary>These rows with their weights times a factor, and more rows. Equal ones become one, so categories never fill it.</summary>
    public TreeRows With(double factor, IReadOnlyList<(float[] Row, ScoreSums Scores)> added)
    {
        var cells = new float[(Count + added.Count) * Width];
        var sums = new RowSums[Count + added.Count];
        var places = new Dictionary<ulong, int>(added.Count);
        var count = Count;
        Cells.CopyTo(cells, 0);
        for (var row = 0; row < Count; row++)
        {
            sums[row] = Sums[row] with { Scores = Sums[row].Scores.Times(factor) };
            places[HashOf(this[row])] = row;
        }

        foreach (var (row, scores) in added)
        {
            if (places.TryAdd(HashOf(row), count))
            {
                row.CopyTo(cells, count * Width);
                sums[count++] = new(default, 1);
            }

            ref var sum = ref sums[places[HashOf(row)]];
            var share = scores.Weight > 0 ? scores.Weight / (Math.Max(0, sum.Scores.Weight) + scores.Weight) : 0;
            sum = new(sum.Scores + scores, Blend.Of(sum.Inflation, 1, share));
        }

        return new(Width, cells[..(count * Width)], sums[..count]);
    }

    /// <summary>
    /// About so many of the rows, weighted up to stand for all. Those that are predicted badly are the likeliest to stay, so rare clicks
    /// and rare kinds of request do (minimal variance sampling; Ibragimov and Gusev, 2019).
    /// </summary>
    public TreeRows Thinned(int count, Ensemble ensemble, double start)
    {
        var sizes = new double[Count];
        var keys = new (bool IsAbove, double Prediction, int Row)[Count];
        double errors = 0, weight = 0;
        for (var row = 0; row < Count; row++)
        {
            var prediction = ensemble.Predict(this[row]).Mean;
            keys[row] = (Sums[row].Scores.Sum > prediction * Sums[row].Scores.Weight, prediction, row);
            errors += sizes[row] = Math.Abs(Sums[row].ErrorAt(prediction));
            weight += Math.Abs(Sums[row].Scores.Weight);
        }

        var floor = (LeastError * errors / (weight + 1e-300)) + 1e-200;
        for (var row = 0; row < Count; row++)
        {
            var own = Math.Max(Math.Abs(Sums[row].Scores.Weight), Math.Min(Sums[row].Inflation, Math.Abs(Sums[row].Scores.Sum)));
            sizes[row] = Math.Sqrt(own * (sizes[row] + (floor * own)));
        }

        // Systematic sampling in this order keeps the sums of like rows nearly as they were.
        Array.Sort(keys);
        var certain = CertainSize(sizes, count);
        var cells = new List<float>();
        var sums = new List<RowSums>();
        foreach (var (_, _, row) in keys)
        {
            var chance = Math.Min(1, sizes[row] / certain);
            if ((start += chance) >= 1)
            {
                start--;
                cells.AddRange(this[row]);
                sums.Add(new(Sums[row].Scores.Times(1 / chance), Sums[row].Inflation / chance));
            }
        }

        return new(Width, [.. cells], [.. sums]);
    }

    public void Write(SnapshotWriter writer)
    {
        writer.Write(Width);
        writer.WriteAll<float>(Cells);
        writer.WriteAll<RowSums>(Sums);
    }

    /// <summary>The size from which a row is certain to stay, such that the chances add up to a count.</summary>
    private static double CertainSize(double[] sizes, int count)
    {
        double[] rising = [.. sizes];
        Array.Sort(rising);
        double sum = 0, certain = 0;
        for (var smaller = 1; smaller <= rising.Length; smaller++)
        {
            sum += rising[smaller - 1];
            if (count - (rising.Length - smaller) is > 0 and var left && rising[smaller - 1] * left <= sum)
            {
                certain = sum / left;
            }
        }

        return certain + 1e-300;
    }

    private static ulong HashOf(ReadOnlySpan<float> row)
    {
        var hash = 0UL;
        foreach (var cell in row)
        {
            hash = StableHash.Of(hash, BitConverter.SingleToUInt32Bits(cell));
        }

        return hash;
    }
}
