namespace ComoMab.Model;

/// <summary>The observations of one row, an arm or an action, in one objective.</summary>
internal struct Cell
{
    public long Count;

    /// <summary>How many decisions that were not cancelled chose the row.</summary>
    public long Chosen;

    /// <summary>The round at which the three sums below have the weights that they hold.</summary>
    public long AsOf;
    public double Weight;

    /// <summary>In the user's units, so that a mean is shown as it was measured.</summary>
    public double Sum;
    public double SumOfSquaredScores;

    /// <summary>Whether the row has had its opening round. Only the first objective's cell says so.</summary>
    public bool IsOpened;

    // Derived, and kept because every decision reads them for every cell: the mean score and 1/√m.
    public double Score;
    public double InverseRoot;

    public readonly double? Mean => Count > 0 ? Sum / Weight : null;
}

/// <summary>A table of cells, for reading.</summary>
internal interface IEstimates
{
    int RowCount { get; }

    /// <summary>Every row before this one has had its opening round.</summary>
    int FirstUnopened { get; }

    Forgetting Forgetting { get; }

    ref readonly Cell this[int row, int objective] { get; }

    /// <summary>A cell as a policy sees it in a round: with its weight faded, and with silence as the worst reward.</summary>
    Estimate EstimateOf(int row, int objective, long round);

    /// <summary>Writes mean + √(exploration / m), as scores, for each cell of the given rows in turn, or of all if none is given.</summary>
    void WriteUpperBounds(double exploration, long round, ReadOnlySpan<int> rows, Span<double> scores);
}
