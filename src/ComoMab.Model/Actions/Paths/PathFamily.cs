namespace ComoMab.Model;

/// <summary>Simple paths from a source to a target. The arms are the edges.</summary>
internal sealed class PathFamily : ActionFamily
{
    private readonly int[] _from;
    private readonly int[] _to;
    private readonly (int Source, int Target, bool Directed, int MaxHops) _rule;

    // Only the edges and nodes that a path might use.
    private readonly Network _network;

    public PathFamily(PathActions path, IReadOnlyList<Arm> arms)
        : base(arms.Count)
    {
        var nodes = new ArmColumn();
        _from = nodes.Read(arms, "from", "actions");
        _to = nodes.Read(arms, "to", "actions");
        var source = NodeOf(nodes, path.Source, "actions.source");
        var target = NodeOf(nodes, path.Target, "actions.target");
        if (source == target)
        {
            var problem = $"The source and the target are both {Refuse.Quote(path.Source)}.";
            throw Refuse.Invalid("actions.target", problem, "Name two different nodes.");
        }

        _rule = (source, target, path.Directed, Math.Min(path.MaxHops ?? int.MaxValue, nodes.Values.Count - 1));
        var steps = _from.Select((from, arm) => new Hop(from, _to[arm], arm));
        var all = path.Directed ? steps : steps.SelectMany(hop => new[] { hop, new Hop(hop.To, hop.From, hop.Arm) });
        var whole = new Network(nodes.Values.Count, source, target, _rule.MaxHops, [.. all]);
        RequireRoute(path, whole.HopsToTarget[source]);
        _network = whole.Trimmed();
    }

    /// <summary>
    /// Refuses objectives that an edge could gain in: without a diagram, that is the longest-path problem.
    /// </summary>
    public static void RequireCosts(IReadOnlyList<Objective> objectives)
    {
        if (objectives.FirstOrDefault(objective => BestEnd(objective) > 0) is { } gain)
        {
            throw Refuse.TooLarge(
                "actions",
                "On a graph this large only shortest paths are within reach, and a longer path could be better in "
                + $"{Refuse.Quote(gain.Name)}.",
                "Make it a cost (the goal \"min\" and a range that starts at 0 or above), or lower \"maxHops\".");
        }
    }

    /// <summary>
    /// Holds each value at least one step short of the best end of its range, so every edge has a cost.
    /// </summary>
    public static void Clamp(Grid grid, Span<long> values)
    {
        foreach (var (j, objective) in grid.Objectives.Index())
        {
            var highest = grid.Round(BestEnd(objective), j) - 1;
            for (var index = j; index < values.Length; index += grid.Dimensions)
            {
                values[index] = Math.Min(values[index], highest);
            }
        }
    }

    public override Diagram? BuildDiagram() =>
        (WalkUnfolding.IfAcyclicOrTiny(_network)
         ?? FrontierUnfolding.Draft(_network, _rule.Directed)
         ?? WalkUnfolding.IfShort(_network))?.Reduce();

    public override Outline Survey(Diagram? diagram)
    {
        if (diagram is not null)
        {
            return base.Survey(diagram);
        }

        var usable = new bool[ArmCount];
        Array.ForEach(_network.Hops, hop => usable[hop.Arm] = true);
        return new Outline(usable, _rule.MaxHops, null);
    }

    public override Choice? Find(IReadOnlyList<int> arms)
    {
        var ends = arms.Select(arm => (Node: _from[arm], Arm: arm));
        var leaving = (_rule.Directed ? ends : ends.Concat(arms.Select(arm => (Node: _to[arm], Arm: arm))))
            .ToLookup(end => end.Node, end => end.Arm);
        var path = new List<int>(arms.Count);
        var node = _rule.Source;
        for (var last = -1; node != _rule.Target && path.Count < arms.Count; path.Add(last))
        {
            // With one way on from every node, a walk that met itself would never reach the target.
            if (leaving[node].Where(arm => arm != last).ToList() is not [var next])
            {
                return null;
            }

            node = _from[next] == node ? _to[next] : _from[next];
            last = next;
        }

        return node == _rule.Target && path.Count == arms.Count && path.Count <= _rule.MaxHops
            ? new Choice(path.ToValueList())
            : null;
    }

    public override Found? Best(ReadOnlySpan<Int128> scores, ReadOnlySpan<bool> blocked, SeededRandom random) =>
        ShortestPath.Find(_network, scores, blocked, random) is { } arms ? new Found(arms) : null;

    /// <summary>The shortest path for random lengths.</summary>
    public override Found? Any(int requiredArm, ReadOnlySpan<bool> blocked, SeededRandom random)
    {
        if (requiredArm >= 0)
        {
            const string Problem = "On a graph this large, a simple path through a given edge is out of reach.";
            throw Refuse.TooLarge("actions", Problem, "Use a smaller graph, or lower \"maxHops\".");
        }

        Int128[] scores = [.. _from.Select(_ => -1 - random.NextBelow(int.MaxValue))];
        return Best(scores, blocked, random);
    }

    private static double BestEnd(Objective objective) => objective.Goal == Goal.Max ? objective.High : -objective.Low;

    private static int NodeOf(ArmColumn nodes, string? name, string place) => nodes.NumberOf(name ??= "")
        ?? throw Refuse.Invalid(
            place, $"No edge touches {Refuse.Quote(name)}.", Spelling.Suggest(name, nodes.Values));

    private static void RequireRoute(PathActions path, int fewestHops)
    {
        var route = $"from {Refuse.Quote(path.Source)} to {Refuse.Quote(path.Target)}";
        if (fewestHops == Network.Unreachable)
        {
            var remedy = "Add edges" + (path.Directed ? ", or set \"directed\" to false if they lead both ways." : ".");
            throw Refuse.Invalid("actions.target", $"The target is unreachable: no path leads {route}.", remedy);
        }

        if (path.MaxHops is { } most && most < fewestHops)
        {
            var problem = $"No path {route} has at most {Refuse.Count(most)} edges.";
            throw Refuse.Invalid("actions.maxHops", problem, $"Allow at least {Refuse.Count(fewestHops)}.");
        }
    }
}
