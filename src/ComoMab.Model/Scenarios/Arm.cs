namespace ComoMab.Model;

/// <summary>One option, of which an action combines a few.</summary>
public sealed record Arm
{
    /// <summary>The name, unique within a run.</summary>
    public required string Name { get; init; }

    /// <summary>What the action set refers to, such as <c>channel</c> or <c>price</c>. Names ignore case.</summary>
    public IReadOnlyDictionary<string, string> Columns { get; init => field = value.ToNameMap(); } =
        NameMap<string>.Empty;

    /// <summary>The true mean of each objective, where it is known. No policy sees it.</summary>
    public IReadOnlyList<double>? Means { get; init => field = value?.ToValueList(); }

    /// <summary>This arm with one more column, or with another value in it.</summary>
    public Arm WithColumn(string column, string value) => this with
    {
        Columns = Columns.Where(c => !c.Key.Equals(column, StringComparison.OrdinalIgnoreCase))
            .Append(KeyValuePair.Create(column, value)).ToNameMap(),
    };

    /// <summary>A hash of some arms' names and columns, in their order.</summary>
    internal static ulong HashOf(IEnumerable<Arm> arms)
    {
        var hash = 0UL;
        foreach (var arm in arms)
        {
            hash = StableHash.Of(hash, StableHash.Of(arm.Name));
            foreach (var (column, cell) in arm.Columns.ToNameMap().Entries)
            {
                hash = StableHash.Of(StableHash.Of(hash, StableHash.Of(column)), StableHash.Of(cell));
            }
        }

        return hash;
    }

    /// <summary>The value of a column, where <c>name</c> counts as one; null if the arm has none.</summary>
    internal string? Cell(string column) =>
        column.Equals("name", StringComparison.OrdinalIgnoreCase) ? Name : Columns.GetValueOrDefault(column);
}
