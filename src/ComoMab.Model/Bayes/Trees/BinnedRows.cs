namespace ComoMab.Model;

/// <summary>
/// Rows with each cell replaced by the index of its bin, counted through all columns. A number's bins hold equally many of its distinct
/// values. A category has one for each of its commonest texts, after bin 0 for all others.
/// </summary>
internal sealed class BinnedRows
{
    private const int MostBins = 32;

    /// <summary>The bins are found from so many rows.</summary>
    private const int MostSampled = 256;

    /// <summary>For each column, the least cell of each of its bins after the first.</summary>
    private readonly float[][] _edges;

    /// <summary>
    /// For each column, what a missing cell counts as: a number's median, unless the rows have missing ones of their own.
    /// </summary>
    private readonly float[] _forMissing;

    public BinnedRows(TreeRows rows, bool[] areCategories)
    {
        AreCategories = areCategories;
        Starts = new int[rows.Width + 1];
        Bins = new ushort[rows.Cells.Length];
        _edges = new float[rows.Width][];
        _forMissing = new float[rows.Width];
        var sample = new float[Math.Min(rows.Count, MostSampled)];
        for (var column = 0; column < rows.Width; column++)
        {
            for (var index = 0; index < sample.Length; index++)
            {
                sample[index] = rows[index * rows.Count / sample.Length][column];
            }

            Array.Sort(sample);
            var edges = _edges[column] = areCategories[column] ? CommonestOf(sample) : EdgesOf(sample);
            var isComplete = !areCategories[column] && sample is [not TreeModel.Missing, ..];
            _forMissing[column] = isComplete ? sample[sample.Length / 2] : TreeModel.Missing;
            Starts[column + 1] = Starts[column] + edges.Length + 1;
            for (var cell = column; cell < Bins.Length; cell += rows.Width)
            {
                var bin = CountUpTo(edges, rows.Cells[cell] == TreeModel.Missing ? _forMissing[column] : rows.Cells[cell]);
                var isOther = areCategories[column] && bin > 0 && edges[bin - 1] != rows.Cells[cell];
                Bins[cell] = (ushort)(Starts[column] + (isOther ? 0 : bin));
            }
        }
    }

    public bool[] AreCategories { get; }

    /// <summary>The first bin of each column, and last the number of bins.</summary>
    public int[] Starts { get; }

    public ushort[] Bins { get; }

    /// <summary>The node that sends a category's bin, or a number's bins from one on, to its second child.</summary>
    public TreeNode NodeOf(int column, int bin, int next) =>
        _edges[column][bin - Starts[column] - 1] is var edge && AreCategories[column]
            ? new(column, edge, edge, next)
            : new(column, edge, float.PositiveInfinity, next, _forMissing[column]);

    /// <summary>How many of some rising values are at most a cell, by a search that does not branch on them.</summary>
    private static int CountUpTo(float[] edges, float cell)
    {
        int first = 0, length = edges.Length;
        for (; length > 1; length -= length / 2)
        {
            first += length / 2 * (edges[first + (length / 2) - 1] <= cell ? 1 : 0);
        }

        return first + (length > 0 && edges[first] <= cell ? 1 : 0);
    }

    private static float[] CommonestOf(float[] sorted) =>
        [.. sorted.CountBy(cell => cell).OrderByDescending(cell => cell.Value).Take(MostBins - 1).Select(cell => cell.Key).Order()];

    private static float[] EdgesOf(float[] sorted)
    {
        Span<float> between = stackalloc float[sorted.Length];
        var count = 0;
        for (var index = 1; index < sorted.Length; index++)
        {
            if (sorted[index - 1] < sorted[index])
            {
                between[count++] = Math.Max(MathF.BitIncrement(sorted[index - 1]), (sorted[index - 1] / 2) + (sorted[index] / 2));
            }
        }

        var edges = new float[Math.Min(count, MostBins - 1)];
        for (var index = 0; index < edges.Length; index++)
        {
            edges[index] = between[((2 * index) + 1) * count / (2 * edges.Length)];
        }

        return edges;
    }
}
