namespace ComoMab.Files;

/// <summary>What the user has settled about a table. What is null is open, and an empty list says that there is none.</summary>
internal sealed record DraftChoices
{
    public IReadOnlyList<string> Sheets { get; init; } = [];

    /// <summary>Whether lines that are no rows are passed over.</summary>
    public bool SkipsBad { get; init; }

    public bool? IsWide { get; init; }

    /// <summary>Whether the table is to drive a simulation, and not to start a live run.</summary>
    public bool IsTrace { get; init; }

    public IReadOnlyList<string>? Key { get; init; }

    public IReadOnlyList<string>? Objectives { get; init; }

    public IReadOnlyList<string>? Count { get; init; }

    public IReadOnlyList<string>? Totals { get; init; }

    public IReadOnlyList<string>? Zeros { get; init; }

    public IReadOnlyList<string>? Probability { get; init; }

    public IReadOnlyList<string>? Round { get; init; }

    public IReadOnlyList<string>? Place { get; init; }

    public IReadOnlyList<string>? User { get; init; }

    /// <summary>The columns that each name one arm of a row's action.</summary>
    public IReadOnlyList<string>? Choices { get; init; }

    /// <summary>The objectives that a whole action earns.</summary>
    public IReadOnlyList<string>? PerAction { get; init; }

    public IReadOnlyList<string>? Context { get; init; }

    public IReadOnlyList<string>? Skip { get; init; }

    /// <summary>The objectives in which less is better.</summary>
    public IReadOnlyList<string> Min { get; init; } = [];

    /// <summary>The objectives in which more is better.</summary>
    public IReadOnlyList<string> Max { get; init; } = [];

    public IReadOnlyList<(string Objective, double Low, double High)> Ranges { get; init; } = [];

    public IReadOnlyList<(string Objective, string Unit)> Units { get; init; } = [];

    public ActionSet? Actions { get; init; }
}
