using System.Numerics;

namespace ComoMab.Projections;

/// <summary>One distinct value on a front.</summary>
public sealed record TradeOff
{
    /// <summary>The value in each objective, in the user's units.</summary>
    public required IReadOnlyList<double> Value { get; init => field = value.ToValueList(); }

    /// <summary>How many actions have this value.</summary>
    public BigInteger ActionCount { get; init; }

    /// <summary>The arms of one of them.</summary>
    public required IReadOnlyList<string> Arms { get; init => field = value.ToValueList(); }

    internal static TradeOff Of(Problem problem, FrontPoint point, Choice example) => new()
    {
        Value = problem.ToUserUnits(point.Value),
        ActionCount = point.ActionCount,
        Arms = problem.NamesOf(example.Arms),
    };
}
