namespace ComoMab.Projections;

/// <summary>Warns of a simulation that would mostly learn the noise of its trace.</summary>
public static class TraceNoise
{
    /// <summary>
    /// A sentence for each objective in which chance explains most of the differences between the arms' means in a scenario's
    /// <c>trace</c>. A simulation takes those means for the truth, so it promises gains that real traffic will not give.
    /// </summary>
    public static IReadOnlyList<string> WarningsOn(Scenario scenario)
    {
        ArgumentNullException.ThrowIfNull(scenario);
        return scenario.Environment is not TraceRewards { Rows: { Count: > 1 } rows } trace ? [] :
        [
            .. from objective in scenario.Objectives.Index()
               let arms = rows.Select((_, arm) => SumsOf(trace, arm, objective.Index, scenario.Objectives)).ToList()
               let share = NoiseShare(arms)
               where share > 0.5
               select $"The trace has about {Findings.Figure(arms.Average(arm => (double)arm.Count))} rows for each arm, so few that "
                   + "noise "
                   + $"explains {(share < 0.95 ? $"about {Refuse.Number(Math.Round(share * 20) * 5)} %" : "nearly all")} of the "
                   + "differences "
                   + $"between their means of {Refuse.Quote(objective.Item.Name)}. A simulation learns that noise, and its gains will not "
                   + "hold. To see what the log can show, give the file as \"history\" and use \"comomab evaluate\".",
        ];
    }

    /// <summary>The variance that sampling gives the arms' means, over the variance that they have; 0 if no arm has two rows.</summary>
    private static double NoiseShare(List<RunningMoments> arms)
    {
        var freedom = arms.Sum(arm => Math.Max(0.0, arm.Count - 1));
        var means = default(RunningMoments);
        arms.ForEach(arm => means = means.Revised(double.NaN, arm.Mean));
        var noise = freedom == 0 ? 0 : arms.Sum(arm => arm.Squares) / freedom * arms.Average(arm => 1.0 / Math.Max(1, arm.Count));
        return means.Squares > 0 ? noise / (means.Squares / (means.Count - 1)) : 0;
    }

    /// <summary>A row with a count spreads as the simulation draws it: to the two ends of the range.</summary>
    private static RunningMoments SumsOf(TraceRewards trace, int arm, int objective, IReadOnlyList<Objective> objectives)
    {
        var values = trace.Rows![arm];
        var range = objectives[objective];
        var sums = default(RunningMoments);
        for (var row = 0; row * objectives.Count < values.Length; row++)
        {
            var mean = values[(row * objectives.Count) + objective];
            var count = trace.Counts?[arm][row] ?? 1;
            sums = double.IsNaN(mean) ? sums : sums.With(LogFacts.Behind(mean, count, range));
        }

        return sums;
    }
}
