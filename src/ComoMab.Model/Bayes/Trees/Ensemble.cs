namespace ComoMab.Model;

/// <summary>A node of a regression tree.</summary>
/// <param name="Column">The column that it asks about; −1 for a leaf.</param>
/// <param name="Low">A row whose cell is from this to <paramref name="High"/> goes to the second child.</param>
/// <param name="High">Infinite for a number, and equal to <paramref name="Low"/> for a category.</param>
/// <param name="Next">The index of its first child, which the second follows; or for a leaf, its index among the leaves.</param>
/// <param name="ForMissing">What a missing cell counts as.</param>
internal readonly record struct TreeNode(int Column, float Low, float High, int Next, float ForMissing = TreeModel.Missing);

/// <summary>What a leaf adds to a prediction, and 1 over the weight behind that, the prior's included.</summary>
internal readonly record struct Leaf(float Value, float Doubt);

/// <summary>A sum of regression trees. It never changes.</summary>
/// <param name="Nodes">The nodes of all trees.</param>
/// <param name="Roots">The first node of each. The first tree is a single leaf, which holds the mean.</param>
/// <param name="Leaves">The leaves of all trees.</param>
/// <param name="Noise">The variance of the scores around it, when it was fitted.</param>
internal sealed record Ensemble(TreeNode[] Nodes, int[] Roots, Leaf[] Leaves, double Noise)
{
    /// <summary>Between fits, a leaf moves by this share of what it would if its tree were the only one.</summary>
    private const double Step = 0.2;

    /// <summary>The mean of some rows alone.</summary>
    public static Ensemble Flat(TreeRows rows) =>
        new([new(-1, 0, 0, 0)], [0], [new((float)(rows.Total.Sum / Math.Max(1e-9, rows.Total.Weight)), 0)], 0);

    public static Ensemble Read(SnapshotReader reader) =>
        new(reader.ReadAll<TreeNode>(), reader.ReadAll<int>(), reader.ReadAll<Leaf>(), reader.Read<double>());

    /// <summary>The mean score of a row, and the variance of that in units of the noise.</summary>
    public (double Mean, double Variance) Predict(ReadOnlySpan<float> row)
    {
        double mean = 0, doubt = 0;
        foreach (var root in Roots)
        {
            var leaf = Leaves[LeafOf(root, row)];
            mean += leaf.Value;
            doubt += leaf.Doubt;
        }

        return (mean, doubt / Roots.Length);
    }

    /// <summary>These trees after a change in a row's scores: its leaves share the error, each by its doubt.</summary>
    public Ensemble After(ReadOnlySpan<float> row, in ScoreSums change)
    {
        Leaf[] leaves = [.. Leaves];
        Span<int> reached = stackalloc int[Roots.Length];
        double mean = 0, doubt = 0;
        for (var tree = 0; tree < reached.Length; tree++)
        {
            reached[tree] = LeafOf(Roots[tree], row);
            mean += leaves[reached[tree]].Value;
            doubt += leaves[reached[tree]].Doubt;
        }

        // A late reward must undo just what its default did, so a change without weight is shared as if it had some.
        var step = Math.Max(Step, 1.0 / Roots.Length);
        var pull = step * (change.Sum - (change.Weight * mean)) / (1 + (Math.Max(1, change.Weight) * step * doubt));
        foreach (var index in reached)
        {
            var (value, own) = leaves[index];
            leaves[index] = new((float)(value + (pull * own)), (float)(own / (1 + (own * Math.Max(0, change.Weight)))));
        }

        return this with { Leaves = leaves };
    }

    public void Write(SnapshotWriter writer)
    {
        writer.WriteAll<TreeNode>(Nodes);
        writer.WriteAll<int>(Roots);
        writer.WriteAll<Leaf>(Leaves);
        writer.Write(Noise);
    }

    private int LeafOf(int root, ReadOnlySpan<float> row)
    {
        ref readonly var node = ref Nodes[root];
        while (node.Column >= 0)
        {
            var cell = row[node.Column] == TreeModel.Missing ? node.ForMissing : row[node.Column];
            node = ref Nodes[node.Next + ((cell >= node.Low) & (cell <= node.High) ? 1 : 0)];
        }

        return node.Next;
    }
}
