namespace ComoMab.Model;

/// <summary>The graph of an assignment, whose edges are the arms.</summary>
/// <param name="RowOf">Each arm's row. Every row gets one arm.</param>
/// <param name="ColumnOf">Each arm's column. No column gets two.</param>
/// <param name="RowCount">The number of rows.</param>
/// <param name="ColumnCount">The number of columns.</param>
internal sealed record Bipartite(int[] RowOf, int[] ColumnOf, int RowCount, int ColumnCount)
{
    /// <summary>
    /// For each arm, whether some assignment has it, given one assignment. An arm moves its row from one column to
    /// another, and it is usable if further moves close the circle, or end at a free column.
    /// </summary>
    public bool[] Usable(List<int> assignment)
    {
        var held = new int[RowCount];
        assignment.ForEach(arm => held[RowOf[arm]] = ColumnOf[arm]);
        var outside = ColumnCount;
        var moves = RowOf.Select((row, arm) => (held[row], ColumnOf[arm]))
            .Concat(Enumerable.Range(0, ColumnCount).Except(held).Select(free => (free, outside)))
            .Concat(held.Select(column => (outside, column)));
        var component = StrongComponents.Of(ColumnCount + 1, [.. moves]);
        return [.. RowOf.Select((row, arm) => component[held[row]] == component[ColumnOf[arm]])];
    }
}
