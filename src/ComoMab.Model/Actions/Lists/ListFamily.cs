namespace ComoMab.Model;

/// <summary>Actions that are given one by one. Items that look alike are still different actions.</summary>
internal sealed class ListFamily : ActionFamily
{
    private readonly Choice[] _items;

    // Null where item i is arm i alone, with weight 1.
    private readonly ListActions? _weights;

    private ListFamily(int armCount, Choice[] items, ListActions? weights)
        : base(armCount)
    {
        _items = items;
        _weights = weights;
        MaxWeight = weights?.Items.SelectMany(item => item).SelectMany(arm => arm.Weights).Max() ?? 1;
    }

    public IReadOnlyList<Choice> Items => _items;

    public override int TermCount => _items.Length;

    public override double MaxWeight { get; }

    public static ListFamily OfSingletons(int count) =>
        new(count, [.. Enumerable.Range(0, count).Select(arm => new Choice(new ValueList<int>([arm]), arm))], null);

    public static ListFamily Of(ListActions list, IReadOnlyList<Arm> arms, IReadOnlyList<Objective> objectives)
    {
        if (list.Items.Count == 0)
        {
            throw Refuse.Invalid("actions.items", "The list has no action.", "Add an item, such as [\"a\", \"b\"].");
        }

        var numbers = arms.Index().ToDictionary(arm => arm.Item.Name, arm => arm.Index, StringComparer.Ordinal);
        var items = list.Items.Select((item, index) =>
            new Choice(Check(item, $"actions.items[{Refuse.Number(index)}]", numbers, objectives.Count), index));
        return new ListFamily(arms.Count, [.. items], list);
    }

    public override Diagram BuildDiagram() => Diagram.OfSingles(_items.Length);

    public override Outline Survey(Diagram? diagram)
    {
        var usable = new bool[ArmCount];
        foreach (var arm in _items.SelectMany(item => item.Arms))
        {
            usable[arm] = true;
        }

        return new Outline(usable, _items.Max(item => item.Arms.Count), _items.Length);
    }

    public override Choice? Find(IReadOnlyList<int> arms)
    {
        var wanted = arms.ToHashSet();
        var index = _weights is null
            ? (arms.Count == 1 ? arms[0] : -1)
            : Array.FindIndex(_items, item => item.Arms.Count == arms.Count && item.Arms.All(wanted.Contains));
        return index < 0 ? null : _items[index];
    }

    public override Choice ChoiceOf(List<int> terms) => _items[terms[0]];

    public override void Round(Grid grid, ReadOnlySpan<double> values, Span<long> terms)
    {
        if (_weights is null)
        {
            grid.Round(values, terms);
            return;
        }

        terms.Clear();
        var d = grid.Dimensions;
        foreach (var item in _items)
        {
            for (var slot = 0; slot < item.Arms.Count; slot++)
            {
                for (var j = 0; j < d; j++)
                {
                    var weighted = _weights.WeightOf(item, slot, j) * values[(item.Arms[slot] * d) + j];
                    terms[(item.Item * d) + j] += grid.Round(weighted, j);
                }
            }
        }
    }

    public override void Block(ReadOnlySpan<bool> excluded, Span<bool> blocked)
    {
        blocked.Clear();
        foreach (var item in _items)
        {
            foreach (var arm in item.Arms.Span)
            {
                blocked[item.Item] |= excluded[arm];
            }
        }
    }

    private static ValueList<int> Check(
        IReadOnlyList<WeightedArm> item, string place, Dictionary<string, int> numbers, int dimensions)
    {
        if (item.Count == 0)
        {
            throw Refuse.Invalid(place, "The action has no arm.", "Name at least one arm, or remove the item.");
        }

        var seen = new HashSet<int>();
        foreach (var (name, weights) in item.Select(arm => (arm.Arm ?? "", arm.Weights)))
        {
            if (!numbers.TryGetValue(name, out var number))
            {
                var known = numbers.OrderBy(arm => arm.Value).Select(arm => arm.Key);
                throw Refuse.Invalid(place, $"There is no arm {Refuse.Quote(name)}.", Spelling.Suggest(name, known));
            }

            if (!seen.Add(number))
            {
                throw Refuse.Invalid(place, $"Arm {Refuse.Quote(name)} occurs twice.", "Name it once, with a weight.");
            }

            if (weights.Count != 1 && weights.Count != dimensions)
            {
                var problem = $"Arm {Refuse.Quote(name)} has {Refuse.Count(weights.Count)} weights.";
                throw Refuse.Invalid(place, problem, "Give one weight, or one for each objective.");
            }

            if (weights.Where(weight => !(weight >= 0 && double.IsFinite(weight))).ToList() is [var bad, ..])
            {
                var problem = $"Arm {Refuse.Quote(name)} has the weight {Refuse.Number(bad)}.";
                throw Refuse.Invalid(place, problem, "Use a finite weight of 0 or more.");
            }
        }

        return item.Select(arm => numbers[arm.Arm]).ToValueList();
    }
}
