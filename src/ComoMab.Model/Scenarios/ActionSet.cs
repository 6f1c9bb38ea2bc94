namespace ComoMab.Model;

/// <summary>Which combinations of arms may be played.</summary>
public abstract record ActionSet
{
    private protected ActionSet()
    {
    }

    /// <summary>The weight in one objective of the arm at <paramref name="slot"/> of an action.</summary>
    internal virtual double WeightOf(Choice action, int slot, int objective) => 1;

    /// <summary>The limits on the sum of a column, of a kind that has such.</summary>
    internal virtual IReadOnlyList<Budget> SumLimits => [];

    /// <summary>Whether it says that an action is one arm.</summary>
    internal bool IsSingle => this is ChooseActions { MaxCount: 1 } or RankActions { Count: 1 };
}

/// <summary>An action is one of the listed items.</summary>
public sealed record ListActions : ActionSet
{
    /// <summary>The actions, each a list of arms with their weights.</summary>
    public required IReadOnlyList<IReadOnlyList<WeightedArm>> Items
    {
        get;
        init => field = value.Select(IReadOnlyList<WeightedArm> (item) => item.ToValueList()).ToValueList();
    }

    internal override double WeightOf(Choice action, int slot, int objective)
    {
        var weights = Items[action.Item][slot].Weights;
        return weights[weights.Count == 1 ? 0 : objective];
    }
}

/// <summary>An arm within a listed action.</summary>
public sealed record WeightedArm
{
    /// <summary>The arm's name.</summary>
    public required string Arm { get; init; }

    /// <summary>One non-negative weight for all objectives, or one for each.</summary>
    public IReadOnlyList<double> Weights { get; init => field = value.ToValueList(); } = new ValueList<double>([1]);
}

/// <summary>An action is a subset of the arms, within limits.</summary>
public sealed record ChooseActions : ActionSet
{
    /// <summary>The fewest arms in an action.</summary>
    public int MinCount { get; init; } = 1;

    /// <summary>The most arms in an action; null for any number.</summary>
    public int? MaxCount { get; init; }

    /// <summary>Limits on the sum of a column.</summary>
    public IReadOnlyList<Budget> Budgets { get; init => field = value.ToValueList(); } = ValueList<Budget>.Empty;

    /// <summary>Limits on the arms that share a value of a column.</summary>
    public IReadOnlyList<GroupLimit> GroupLimits { get; init => field = value.ToValueList(); } =
        ValueList<GroupLimit>.Empty;

    /// <summary>The subsets of exactly <paramref name="count"/> arms.</summary>
    public static ChooseActions Exactly(int count) => new() { MinCount = count, MaxCount = count };

    internal override IReadOnlyList<Budget> SumLimits => Budgets;
}

/// <summary>An action is an ordered list of arms, the best first, within limits.</summary>
public sealed record RankActions : ActionSet
{
    /// <summary>How many arms a list has. It is shorter where the arms or the limits allow no more.</summary>
    public required int Count { get; init; }

    /// <summary>Limits on the sum of a column.</summary>
    public IReadOnlyList<Budget> Budgets { get; init => field = value.ToValueList(); } = ValueList<Budget>.Empty;

    /// <summary>Limits on the arms that share a value of a column.</summary>
    public IReadOnlyList<GroupLimit> GroupLimits { get; init => field = value.ToValueList(); } = ValueList<GroupLimit>.Empty;

    internal override IReadOnlyList<Budget> SumLimits => Budgets;

    /// <summary>The lists of one length, without their order.</summary>
    internal ChooseActions OfLength(int length) => ChooseActions.Exactly(length) with { Budgets = Budgets, GroupLimits = GroupLimits };
}

/// <summary>The most that a numeric column may add up to over the arms of an action.</summary>
public sealed record Budget
{
    /// <summary>The column, whose cells are decimal numbers written with a point.</summary>
    public required string Column { get; init; }

    /// <summary>The largest sum allowed. Sums are exact.</summary>
    public required decimal Max { get; init; }
}

/// <summary>The fewest and the most arms of an action that share a value of a column.</summary>
public sealed record GroupLimit
{
    /// <summary>The column.</summary>
    public required string Column { get; init; }

    /// <summary>The one value that it holds for; null for each value that an arm has.</summary>
    public string? Value { get; init; }

    /// <summary>The fewest arms.</summary>
    public int Min { get; init; }

    /// <summary>The most arms. Unless it is given, there is no cap.</summary>
    public int Max { get; init; } = int.MaxValue;
}

/// <summary>An action has one arm for every value of one column, and no two with the same value of another.</summary>
public sealed record AssignActions : ActionSet
{
    /// <summary>The column of which every value gets one arm, such as <c>user</c>.</summary>
    public required string Each { get; init; }

    /// <summary>The column of which no value is used twice, such as <c>channel</c>.</summary>
    public required string To { get; init; }

    /// <summary>Limits on the sum of a column.</summary>
    public IReadOnlyList<Budget> Budgets { get; init => field = value.ToValueList(); } = ValueList<Budget>.Empty;

    /// <summary>Limits on the arms that share a value of a column, such as one item for each brand.</summary>
    public IReadOnlyList<GroupLimit> GroupLimits { get; init => field = value.ToValueList(); } = ValueList<GroupLimit>.Empty;

    internal override IReadOnlyList<Budget> SumLimits => Budgets;
}

/// <summary>An action is a simple path. Arms are edges, with the columns <c>from</c> and <c>to</c>.</summary>
public sealed record PathActions : ActionSet
{
    /// <summary>The node where every path starts.</summary>
    public required string Source { get; init; }

    /// <summary>The node where every path ends.</summary>
    public required string Target { get; init; }

    /// <summary>Whether an edge leads one way only.</summary>
    public bool Directed { get; init; } = true;

    /// <summary>The most edges in a path; null for any number.</summary>
    public int? MaxHops { get; init; }
}
