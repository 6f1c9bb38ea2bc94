namespace ComoMab.Model;

/// <summary>Checks a scenario's <c>features</c> and <c>context</c>.</summary>
internal static class FeatureChecks
{
    public static void Check(Scenario scenario)
    {
        CheckDeclared(scenario.Features, "features");
        CheckDeclared(scenario.Context, "context");
        var mayComeLater = scenario.Environment is null && scenario.IsByRequest;
        foreach (var name in scenario.Features.Keys.Where(name => !mayComeLater && scenario.Arms.All(arm => arm.Cell(name) is null)))
        {
            var columns = scenario.Arms.SelectMany(arm => arm.Columns.Keys).Distinct(StringComparer.OrdinalIgnoreCase).ToList();
            throw Refuse.Invalid(
                "features",
                $"No arm has a column {Refuse.Quote(name)}.",
                columns.Count == 0 ? "Give the arms such a column, or leave it out." : Spelling.Suggest(name, columns));
        }

        CheckArms(scenario.Arms, scenario.Features);
        CheckSize(scenario, scenario.Arms.Count, columnCount: 0, "context");
    }

    /// <summary>Checks that a model of the context fits in memory.</summary>
    /// <param name="scenario">The scenario.</param>
    /// <param name="armCount">How many of its arms are enabled.</param>
    /// <param name="columnCount">How many columns its model has so far.</param>
    /// <param name="place">What a refusal blames.</param>
    public static void CheckSize(Scenario scenario, int armCount, int columnCount, string place)
    {
        var categories = scenario.Context.Values.Count(kind => kind == FeatureKind.Category);
        var levels = Math.Min(ContextRules.MostLevelsInAll, categories * ContextRules.FewestLevels);
        var columns = Math.Max(columnCount, 1L + scenario.Context.Count - categories + levels);
        if (scenario is { Context.Count: > 0, IsByRequest: false, HasLists: false }
            && columns * columns * armCount * scenario.Objectives.Count > ContextRules.MostCells)
        {
            throw Refuse.TooLarge(
                place,
                $"The context makes {columns} columns, and with {Refuse.Count(armCount)} enabled arms, arms × objectives × columns² "
                + $"is past the limit of {Refuse.Count(ContextRules.MostCells)}.",
                "Use fewer arms at a time, or a context of fewer parts.");
        }
    }

    /// <summary>Checks that the sums of a history have the shape that the scenario's context gives.</summary>
    public static void CheckSums(ContextSums sums, Scenario scenario)
    {
        var numbers = scenario.Context.Values.Count(kind => kind == FeatureKind.Number);
        var dense = 1 + (numbers * (long)sums.Forms);
        var isSound = scenario.Context.Count > 0 && sums.Forms is >= 1 and <= ContextRules.MostForms
            && sums.Origins.Count == numbers && sums.Counts.Count == numbers && sums.Totals.Count == dense - 1
            && sums.Counts.All(count => count is >= 0 and <= Limits.Count) && AreModest(sums.Totals)
            && sums.Levels.Count <= ContextRules.MostLevelsInAll && sums.Levels.Distinct().Count() == sums.Levels.Count
            && sums.Levels.CountBy(level => level.Part)
                .All(part => part.Key < scenario.Context.Count && part.Value <= ContextRules.MostLevels)
            && sums.Regressions.All(line => line.Arm < scenario.Arms.Count && line.Objective < scenario.Objectives.Count
                && line.Products.Count is var count && count >= dense && count <= dense + sums.Levels.Count
                && line.Squares.Count == count * (count + 1) / 2 && AreModest(line.Products) && AreModest(line.Squares))
            && (sums.TreeWeights.Count == scenario.Objectives.Count || sums.TreeWeights.Count + sums.Samples.Count == 0)
            && sums.TreeWeights.All(weight => weight is >= 0 and <= 1)
            && sums.Samples.All(sample => sample.Arm < scenario.Arms.Count && sample.Objective < scenario.Objectives.Count
                && sample.Sums.Count > 0 && sample.Cells.Count == (long)sample.Sums.Count * scenario.Context.Count
                && sample.Cells.All(float.IsFinite) && sample.Sums.All(row =>
                    AreModest(new([row.Scores.Weight, row.Scores.Sum, row.Scores.SumOfSquares, row.Inflation]))));
        if (!isSound)
        {
            throw Refuse.Invalid(
                "history",
                "Its sums over contexts do not fit the scenario's arms, objectives and context.",
                "Choose those in the scenario file, and keep them as they were read.");
        }

        static bool AreModest(ValueList<double> values) => values.All(value => Math.Abs(value) <= 1e40);
    }

    /// <summary>Checks that the arms' cells are of the declared kinds. An arm may lack one.</summary>
    public static void CheckArms(IEnumerable<Arm> arms, IReadOnlyDictionary<string, FeatureKind> features)
    {
        foreach (var (name, kind) in features)
        {
            foreach (var arm in arms)
            {
                try
                {
                    ContextRules.Read(kind, arm.Cell(name), place: "", name);
                }
                catch (RefusalException refused)
                {
                    throw new RefusalException(refused.Refusal with { Place = $"arm {Refuse.Quote(arm.Name)}{refused.Refusal.Place}" });
                }
            }
        }
    }

    private static void CheckDeclared(IReadOnlyDictionary<string, FeatureKind> declared, string place)
    {
        if (declared.Count > ContextRules.MostParts)
        {
            throw Refuse.TooLarge(place, $"There are more than the limit of {ContextRules.MostParts} names.", "Give fewer.");
        }

        var seen = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        foreach (var (name, kind) in declared)
        {
            Names.Check(name, place);
            if (!seen.Add(name))
            {
                throw Refuse.Invalid(place, $"{Refuse.Quote(name)} is repeated; letter case does not count.", "Give it once.");
            }

            if (!Enum.IsDefined(kind))
            {
                throw Refuse.Invalid($"{place}.{name}", "The kind is neither number nor category.", "Use one of them.");
            }
        }
    }
}
