namespace ComoMab.Model.Tests;

/// <summary>A random action set that is small enough to list by its definition, with no help from the engine.</summary>
/// <param name="Set">The action set.</param>
/// <param name="Arms">Its arms.</param>
/// <param name="Actions">Its actions, each with its arms in the order of its kind; maybe none.</param>
internal sealed record SmallCase(ActionSet Set, List<Arm> Arms, List<Choice> Actions)
{
    public static SmallCase List(Random random)
    {
        var arms = Sets.Plain(random.Next(1, 9));
        var actions = Enumerable.Range(0, random.Next(2) == 0 ? random.Next(1, 12) : random.Next(250, 262))
            .Select(item => new Choice(
                Enumerable.Range(0, arms.Count).OrderBy(_ => random.Next()).Take(random.Next(1, 4)).ToValueList(),
                item))
            .ToList();
        var items = actions.Select(action => action.Arms
            .Select(arm => new WeightedArm { Arm = arms[arm].Name, Weights = [random.Next(3)] }).ToList());
        return new SmallCase(new ListActions { Items = [.. items] }, arms, actions);
    }

    public static SmallCase Choose(Random random)
    {
        var lowest = random.Next(4) == 0 ? -3 : 0;
        var rows = Enumerable.Range(0, random.Next(1, 11))
            .Select(_ =>
                (Cost: random.Next(lowest, 9) / 10m, Size: random.Next(1, 5), G: random.Next(3), H: random.Next(4)))
            .ToList();
        var (min, cost, size) = (random.Next(1, 4), random.Next(lowest, 25) / 10m, random.Next(2, 16));
        var (perG, perH, max) = (random.Next(1, 3), random.Next(1, 3), min + random.Next(4));
        bool[] on = [.. Enumerable.Range(0, 5).Select(_ => random.Next(5) < 2)];
        Budget[] budgets = [new() { Column = "cost", Max = cost }, new() { Column = "size", Max = size }];
        GroupLimit[] groups = [new() { Column = "g", Max = perG }, new() { Column = "h", Max = perH }];
        var set = new ChooseActions
        {
            MinCount = min,
            MaxCount = on[4] ? null : max,
            Budgets = [.. budgets.Where((_, i) => on[i])],
            GroupLimits = [.. groups.Where((_, i) => on[2 + i])],
        };
        var actions = Subsets(rows.Count).Where(arms =>
            arms.Count >= min && (on[4] || arms.Count <= max)
            && (!on[0] || arms.Sum(arm => rows[arm].Cost) <= cost)
            && (!on[1] || arms.Sum(arm => rows[arm].Size) <= size)
            && (!on[2] || arms.CountBy(arm => rows[arm].G).All(group => group.Value <= perG))
            && (!on[3] || arms.CountBy(arm => rows[arm].H).All(group => group.Value <= perH)));
        var cells = rows.Select(row => new object[] { row.Cost, row.Size, row.G, row.H });
        return new SmallCase(set, Sets.Arms("cost size g h", cells), [.. actions.Select(arms => new Choice(arms))]);
    }

    public static SmallCase Assign(Random random)
    {
        int users = random.Next(1, 5), channels = random.Next(users, 7);
        var rows = Enumerable.Range(0, random.Next(1, 22))
            .Select(_ => (User: random.Next(users), Channel: random.Next(channels))).ToList();
        List<int[]> actions = [[]];
        foreach (var own in Enumerable.Range(0, rows.Count).GroupBy(arm => rows[arm].User))
        {
            actions =
            [
                .. actions.SelectMany(start => own
                    .Where(arm => start.All(other => rows[other].Channel != rows[arm].Channel))
                    .Select(int[] (arm) => [.. start, arm])),
            ];
        }

        var arms = Sets.Arms("user channel", rows.Select(row => new object[] { row.User, row.Channel }));
        return new SmallCase(
            Sets.UsersToChannels, arms, [.. actions.Select(action => new Choice(action.ToValueList()))]);
    }

    /// <summary>Assignments with at most so many arms of a brand, which is mostly a property of the channel, and a budget.</summary>
    public static SmallCase LimitedAssign(Random random)
    {
        var (plain, mixes, most, budget) = (Assign(random), random.Next(3) == 0, random.Next(1, 3), random.Next(3, 14));
        var rows = plain.Arms.ConvertAll(arm => (Brand: mixes ? random.Next(3) : arm.Cell("channel")![0] % 3, Cost: random.Next(1, 5)));
        return new SmallCase(
            Sets.UsersToChannels with
            {
                GroupLimits = [new() { Column = "brand", Max = most }],
                Budgets = [new() { Column = "cost", Max = budget }]
            },
            [.. plain.Arms.Zip(rows, (arm, row) => arm.WithColumn("brand", $"{row.Brand}").WithColumn("cost", $"{row.Cost}"))],
            plain.Actions.FindAll(action => action.Arms.Sum(arm => rows[arm].Cost) <= budget
                && action.Arms.CountBy(arm => rows[arm].Brand).All(brand => brand.Value <= most)));
    }

    /// <summary>
    /// Graphs with loops and parallel edges. Half are a ring with chords, so that few nodes are trimmed.
    /// </summary>
    public static SmallCase Path(Random random)
    {
        var (isRing, directed) = (random.Next(2) == 0, random.Next(2) == 0);
        var nodes = isRing ? random.Next(11, 15) : random.Next(2, 8);
        var edges = Enumerable.Range(0, isRing ? nodes : 0).Select(node => (From: node, To: (node + 1) % nodes))
            .Concat(Enumerable.Range(0, random.Next(1, directed ? 26 : 11))
                .Select(_ => (From: random.Next(nodes), To: random.Next(nodes))))
            .ToList();
        if (random.Next(4) == 0)
        {
            edges = edges.ConvertAll(edge => (Math.Min(edge.From, edge.To), Math.Max(edge.From, edge.To)));
        }

        var (target, maxHops) = (nodes - 1, random.Next(2) == 0 ? random.Next(1, nodes + 1) : (int?)null);
        IEnumerable<int[]> Walks(int node, int[] passed, int[] arms) => node == target ? [arms]
            : arms.Length == maxHops ? []
            : edges.Select((edge, arm) =>
                (Arm: arm, Next: edge.From == node ? edge.To : !directed && edge.To == node ? edge.From : 0))
                .Where(hop => !passed.Contains(hop.Next))
                .SelectMany(hop => Walks(hop.Next, [.. passed, hop.Next], [.. arms, hop.Arm]));
        return new SmallCase(
            new PathActions { Source = "0", Target = $"{target}", Directed = directed, MaxHops = maxHops },
            Sets.Arms("from to", edges.Select(edge => new object[] { edge.From, edge.To })),
            [.. Walks(0, [0], []).Select(arms => new Choice(arms.ToValueList()))]);
    }

    /// <summary>A case of any kind that has an action. Draws that were shrunk too far for one give a list.</summary>
    public static SmallCase Feasible(Random random, params Func<Random, SmallCase>[] kinds)
    {
        var kind = random.GetItems(kinds.Length > 0 ? kinds : [List, Choose, Assign, Path, LimitedAssign], 1)[0];
        return Enumerable.Repeat(random, 1000).Select(kind).FirstOrDefault(made => made.Actions.Count > 0) ?? List(random);
    }

    private static IEnumerable<ValueList<int>> Subsets(int count) => Enumerable.Range(1, (1 << count) - 1)
        .Select(bits => Enumerable.Range(0, count).Where(arm => ((bits >> arm) & 1) == 1).ToValueList());
}
