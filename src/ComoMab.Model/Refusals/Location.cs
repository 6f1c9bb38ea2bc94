namespace ComoMab.Model;

/// <summary>Where a refused input stands, in parts that a program can read. A part that does not apply is null.</summary>
public sealed record Location
{
    /// <summary>The file or the request that held it.</summary>
    public string? Source { get; init; }

    /// <summary>Its line in a table, from 1.</summary>
    public long? Line { get; init; }

    /// <summary>Its column in a table.</summary>
    public string? Column { get; init; }

    /// <summary>Its path within JSON, such as <c>arms[2].price</c>.</summary>
    public string? Path { get; init; }

    /// <summary>The run.</summary>
    public string? Run { get; init; }

    /// <summary>The position of an event in the run's history.</summary>
    public long? Position { get; init; }

    /// <summary>The decision's round.</summary>
    public long? Round { get; init; }

    /// <summary>The key of a decision or a change.</summary>
    public string? Key { get; init; }

    /// <summary>The arm.</summary>
    public string? Arm { get; init; }

    /// <summary>The objective.</summary>
    public string? Objective { get; init; }

    internal static Location Unknown { get; } = new();
}
