namespace ComoMab.Model;

/// <summary>Checks a scenario's <c>features</c> and <c>context</c>.</summary>
internal static class FeatureChecks
{
    public static void Check(Scenario scenario)
    {
        CheckDeclared(scenario.Features, "features");
        CheckDeclared(scenario.Context, "context");
        foreach (var name in scenario.Features.Keys.Where(name => scenario.Arms.All(arm => arm.Cell(name) is null)))
        {
            var columns = scenario.Arms.SelectMany(arm => arm.Columns.Keys).Distinct(StringComparer.OrdinalIgnoreCase).ToList();
            throw Refuse.Invalid(
                "features",
                $"No arm has a column {Refuse.Quote(name)}.",
                columns.Count == 0 ? "Give the arms such a column, or leave it out." : Spelling.Suggest(name, columns));
        }

        CheckArms(scenario.Arms, scenario.Features);
    }

    /// <summary>Checks that the arms' cells are of the declared kinds. An arm may lack one.</summary>
    public static void CheckArms(IEnumerable<Arm> arms, IReadOnlyDictionary<string, FeatureKind> features)
    {
        foreach (var (name, kind) in features)
        {
            foreach (var arm in arms)
            {
                ContextRules.Read(kind, arm.Cell(name), $"arm {Refuse.Quote(arm.Name)}", name);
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
