namespace ComoMab.Files;

/// <summary>How the file of a <c>history</c> or a <c>trace</c> is laid out.</summary>
/// <param name="File">The table.</param>
/// <param name="Key">The columns that identify an arm.</param>
internal sealed record MeasurementSettings(TableFile File, ValueList<string> Key)
{
    /// <summary>The column that says how many observations a row stands for.</summary>
    public string? Count { get; init; }

    /// <summary>The objectives whose cells are the sums of those observations, and not their means.</summary>
    public IReadOnlyList<string> Totals { get; init; } = [];

    /// <summary>The objectives whose empty cells are 0; null if the user has not said.</summary>
    public IReadOnlyList<string>? Zeros { get; init; }

    /// <summary>Whether each arm has a column, and each round a row.</summary>
    public bool IsWide { get; init; }

    /// <summary>Labels that are no arms: their rows or, in a wide table, their columns are passed over.</summary>
    public IReadOnlyList<string> Skip { get; init; } = [];

    /// <summary>Whether an empty cell is a value that was not measured; null if the user has not said.</summary>
    public bool? SkipsEmptyCells { get; init; }

    public string? Probability { get; init; }

    public string? Round { get; init; }

    /// <summary>The column with the arm's place in a ranking.</summary>
    public string? Place { get; init; }

    /// <summary>Whether, without <see cref="Place"/>, a column with a name such as "position" is that.</summary>
    public bool SeeksPlace { get; init; }

    /// <summary>The column that says who asked.</summary>
    public string? User { get; init; }

    /// <summary>The columns that each name one arm, where a row is a whole action. They stand in place of the key.</summary>
    public IReadOnlyList<string> Choices { get; init; } = [];

    /// <summary>Whether the scenario says that its requests bring candidates.</summary>
    public bool TakesCandidates { get; init; }

    /// <summary>The columns that name arms, unless the table is wide.</summary>
    public IReadOnlyList<string> ArmColumns => Choices.Count > 0 ? Choices : Key;

    /// <summary>The columns that these settings name, beside the key.</summary>
    public IEnumerable<string> Named => new[] { Count, Probability, Round, Place, User }.OfType<string>();

    /// <summary>Reports leave a total empty where nothing happened. Dropping its row would raise the mean.</summary>
    public bool IsZeroIfEmpty(string objective) => (Zeros ?? (IsWide || SkipsEmptyCells is not null ? [] : Totals)).Contains(objective);
}
