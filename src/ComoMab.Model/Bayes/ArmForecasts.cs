namespace ComoMab.Model;

/// <summary>What <c>como-bayes</c> expects of the arms for one request.</summary>
/// <param name="PooledArms">The arms.</param>
/// <param name="Populations">Their population in each objective.</param>
/// <param name="Forecast">What the context tells; null if the scenario declares none.</param>
/// <param name="Table">The arms' sums.</param>
/// <param name="Round">The round that is being decided.</param>
internal readonly record struct ArmForecasts(PooledArms PooledArms, Population[] Populations, Forecast? Forecast, IEstimates Table, long Round)
{
    /// <summary>
    /// The posterior mean of an arm's score, within the range. For a disabled arm it is the observed mean, or that of all.
    /// </summary>
    /// <param name="arm">The arm's index in the run's table.</param>
    /// <param name="objective">The objective's index.</param>
    public double ScoreOf(int arm, int objective)
    {
        var position = PooledArms.PositionOf(arm);
        var population = Populations[objective];
        var seen = Table[arm, objective].Count > 0 ? Table.EstimateOf(arm, objective, Round) : default;
        return position < 0 || population.IsConstant ? seen.Count > 0 ? seen.Mean : population.Means.Average()
            : Forecast is { } forecast && forecast.Covers(objective) ? Math.Clamp(forecast.MeanOf(position, objective), 0, 1)
            : population.BeliefOf(position, seen).Mean;
    }
}
