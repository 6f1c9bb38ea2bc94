namespace ComoMab.Projections;

/// <summary>How much one part of a request's context mattered to a decision. Each list has one entry per objective.</summary>
public sealed record ContextEffect
{
    /// <summary>The part's name.</summary>
    public required string Name { get; init; }

    /// <summary>What the request gave, as text; null if it was missing.</summary>
    public string? Value { get; init; }

    /// <summary>How far it moved the estimate of the chosen action from that for a typical request, in the user's units.</summary>
    public required IReadOnlyList<double> Effect { get; init => field = value.ToValueList(); }

    /// <summary>How much more that is than for the other arms that were available, on average. Only this can change a choice.</summary>
    public required IReadOnlyList<double> Advantage { get; init => field = value.ToValueList(); }
}

/// <summary>Reads from the learner's regressions and trees which parts of a context mattered.</summary>
internal static class ContextEffects
{
    private const int MostNamed = 3;

    /// <summary>Every declared part, the one with the largest advantage first; null unless the policy chose by the context.</summary>
    public static ValueList<ContextEffect>? Of(Deliberation made)
    {
        var run = made.Run;
        var action = made.Selected.Action;
        var context = made.Selected.Context;
        if (!made.HasIndices || run.PolicyModel is not IPooledModel model || model.ForecastOf(context, run.Rounds + 1) is not { } forecast)
        {
            return null;
        }

        var declared = run.Scenario.Context.Keys.ToList();
        var rivals =
            model.PooledArms.Arms[..model.PooledArms.PlayableCount].Where(arm => made.WhyLeftOut(arm) is null).Except(action.Arms).ToList();
        var own = NewTable();
        var others = NewTable();
        foreach (var (j, objective) in run.Objectives.Index().Where(objective => forecast.Covers(objective.Index)))
        {
            var unit = objective.Sign * objective.Width;
            var size = made.Problem.ValueOf(action, j, _ => 1);
            foreach (var (slot, arm) in action.Arms.Index())
            {
                Add(arm, j, unit * run.Scenario.Actions.WeightOf(action, slot, j), own[j]);
            }

            rivals.ForEach(arm => Add(arm, j, unit * size / rivals.Count, others[j]));
        }

        return declared.Select((name, part) => new ContextEffect
        {
            Name = name,
            Value = context.At(part) is { IsMissing: false } value ? value.ToString() : null,
            Effect = [.. own.Select(row => row[part] + 0.0)],
            Advantage = [.. own.Zip(others, (row, average) => rivals.Count == 0 ? 0 : row[part] - average[part])],
        }).OrderByDescending(effect => Sizes(made, effect).Sum()).ToValueList();

        void Add(int arm, int j, double factor, double[] effects)
        {
            var position = model.PooledArms.PositionOf(arm);
            var byTrees = model.TreeWeight(j) * forecast.TreesOf(position, j).Trust;
            forecast.AddEffects(position, j, factor * model.ContextWeight(j) * (1 - byTrees), effects);
            if (byTrees > 0)
            {
                forecast.Trees!.AddEffects(arm, j, factor * byTrees, effects);
            }
        }

        double[][] NewTable() => [.. run.Objectives.Select(_ => new double[declared.Count])];
    }

    public static IEnumerable<string> Sentences(Deliberation made, IReadOnlyList<ContextEffect>? effects)
    {
        var named = effects?.Where(effect => Sizes(made, effect).Sum() is > 0 and var size && size >= Sizes(made, effects[0]).Sum() / 10)
            .Take(MostNamed).Select(effect =>
            {
                var j = Sizes(made, effect).Index().MaxBy(size => size.Item).Index;
                return $"{effect.Name}{(effect.Value is null ? " being missing" : $" = {effect.Value}")} "
                    + $"({made.Run.Objectives[j].Name} {(effect.Advantage[j] > 0 ? "+" : "")}{Explainer.Figure(effect.Advantage[j])})";
            }).ToList();
        return named is null ? [] : named.Count == 0 ? ["The context did not yet set the arms apart."]
            : [$"Of the context, these moved its estimate most against the other arms: {string.Join("; ", named)}."];
    }

    /// <summary>The advantage in each objective, in units of the range and under the weights that the decision used.</summary>
    private static IEnumerable<double> Sizes(Deliberation made, ContextEffect effect) =>
        effect.Advantage.Select((advantage, j) => Math.Abs(advantage * (made.Weights?[j] ?? 1)) / made.Run.Objectives[j].Width);
}
