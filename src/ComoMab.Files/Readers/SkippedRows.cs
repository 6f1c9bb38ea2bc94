namespace ComoMab.Files;

/// <summary>Knows the rows that the user says are no arms, by a label in their first cell or in one that names the arm.</summary>
internal sealed class SkippedRows(TableReader table, IReadOnlyList<string> labels, IEnumerable<int> keyColumns)
{
    private readonly int[] _columns = labels.Count == 0 ? [] : [.. keyColumns.Append(0).Distinct()];
    private readonly HashSet<string> _labels = new(labels, StringComparer.Ordinal);

    public bool HasCurrent()
    {
        foreach (var column in _columns)
        {
            if (_labels.GetAlternateLookup<ReadOnlySpan<char>>().Contains(table.Text(column)))
            {
                return true;
            }
        }

        return false;
    }
}
