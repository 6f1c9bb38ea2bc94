namespace ComoMab.Model;

/// <summary>The rows of a history, for what its sums cannot tell: contexts, decisions and their probabilities.</summary>
/// <param name="Place">The file, for messages.</param>
/// <param name="Rows">
/// Each enumeration reads the file again in bounded memory, and is refused if it has changed since the scenario was read.
/// </param>
internal sealed record HistoryLog(string Place, IEnumerable<MeasuredRow> Rows)
{
    public bool HasProbabilities { get; init; }

    public bool HasRounds { get; init; }

    /// <summary>Whether a decision is the rows of one round. Otherwise it is one row of the file, which may name several arms.</summary>
    public bool GroupsByRound { get; init; }

    public bool HasUsers { get; init; }

    /// <summary>Whether its learner knows arms by their names and columns, and so learns from <see cref="History.Rows"/>.</summary>
    public bool IsByFeatures { get; init; }

    /// <summary>What the file calls a ranking's first place: 0 or 1.</summary>
    public int FirstRank { get; init; }

    public long RowCount { get; init; }

    /// <summary>Whether the file has a column for some part of the scenario's context.</summary>
    public bool HasContexts { get; init; }
}

/// <summary>What a row of a history or a trace says of one arm. A reader fills the same instance again for its next row.</summary>
/// <param name="objectiveCount">The number of objectives.</param>
/// <param name="contextCount">The number of parts that the scenario's context declares.</param>
/// <param name="placeOf">Names the file and a line of it.</param>
/// <param name="featureCount">The number of the scenario's features, or 0 if the file has a column for none.</param>
internal sealed class MeasuredRow(int objectiveCount, int contextCount, Func<long, string> placeOf, int featureCount = 0)
{
    /// <summary>The index among the scenario's arms.</summary>
    public int Arm { get; set; }

    /// <summary>For each objective, the mean of the row's observations, within the range; NaN if it was not observed.</summary>
    public double[] Rewards { get; } = new double[objectiveCount];

    /// <summary>How many observations the row stands for: at least 1.</summary>
    public long Count { get; set; } = 1;

    /// <summary>The chance that the logged action held this arm, in (0, 1]; NaN if the file has no such column.</summary>
    public double Probability { get; set; } = double.NaN;

    /// <summary>The label that the rows of one decision share; null if the file has none.</summary>
    public string? Round { get; set; }

    /// <summary>The checked parts of the context, in their declared order. One without a column or a cell is missing.</summary>
    public ContextValue[] Context { get; } = new ContextValue[contextCount];

    /// <summary>The same for the arm's features.</summary>
    public ContextValue[] Features { get; } = new ContextValue[featureCount];

    /// <summary>The arm's place in a ranking, as the file numbers it; null if it has none.</summary>
    public int? Rank { get; set; }

    /// <summary>A hash of who asked, which no event may hold; null if the file does not say.</summary>
    public ulong? User { get; set; }

    /// <summary>A number that only the arms of one row of the file share, whatever its sheet.</summary>
    public ulong Ordinal { get; set; }

    /// <summary>The line of a text file, or the row of another.</summary>
    public long Line { get; set; }

    /// <summary>The file and the line.</summary>
    public string Place => placeOf(Line);

    /// <summary>The place of an earlier row.</summary>
    public string PlaceOf(long line) => placeOf(line);
}
