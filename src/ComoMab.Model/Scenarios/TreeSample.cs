namespace ComoMab.Model;

/// <summary>What an arm has scored in one context.</summary>
/// <param name="Scores">The sums of its scores. A late reward or a correction adds to them without adding weight.</param>
/// <param name="Inflation">For how many scores each one stands, since others like it were dropped.</param>
internal readonly record struct RowSums(ScoreSums Scores, double Inflation)
{
    /// <summary>The sum of its scores' squared errors.</summary>
    public double ErrorAt(double prediction) => Scores.SumOfSquares + (prediction * ((prediction * Scores.Weight) - (2 * Scores.Sum)));
}

/// <summary>
/// The rows that the trees of one arm are fitted to in one objective: their cells, one row after another, and their sums.
/// </summary>
internal sealed record TreeSample(int Arm, int Objective, ValueList<float> Cells, ValueList<RowSums> Sums)
{
    public TreeSample With(Func<ScoreSums, ScoreSums> change) =>
        this with { Sums = Sums.Select(row => row with { Scores = change(row.Scores) }).ToValueList() };
}
