namespace ComoMab.Reports;

/// <summary>One value on a front, in the user's units, with an action that has it.</summary>
/// <param name="Value">One entry for each objective.</param>
/// <param name="Arms">The action.</param>
/// <param name="Actions">How many actions have this value.</param>
/// <param name="Intervals">For a learned value, the ends of each objective's 95 % interval.</param>
internal sealed record PointData(
    IReadOnlyList<double> Value, IReadOnlyList<string> Arms, string Actions, double[][]? Intervals);

/// <summary>A front, or an evenly spaced part of one that is too large to draw.</summary>
/// <param name="Points">What is drawn.</param>
/// <param name="Total">How many points there are.</param>
internal sealed record FrontData(IReadOnlyList<PointData> Points, int Total)
{
    private const int MostPoints = 300;

    public static FrontData? TruePareto(Problem problem) => True(problem, problem.Truth?.Front.Pareto?.Points);

    public static FrontData? TrueSuperOnly(Problem problem)
    {
        var pareto = problem.Truth?.Front.Pareto?.Points.Select(point => point.Value).ToHashSet() ?? [];
        return True(problem, problem.Truth?.Front.Super?.Points.Where(point => !pareto.Contains(point.Value)).ToList());
    }

    public static FrontData? Learned(Beliefs beliefs, IReadOnlyList<FrontPoint>? front) => Of(front, point =>
    {
        var learned = TradeOff.Learned(beliefs, point);
        return new PointData(
            learned.Value,
            Wording.Action(beliefs.Problem, beliefs.InOrder(point.Example, beliefs.Means)),
            Wording.Count(point.ActionCount),
            [.. learned.Low!.Zip(learned.High!, (low, high) => new[] { low, high })]);
    });

    private static FrontData? True(Problem problem, IReadOnlyList<FrontPoint>? points) =>
        Of(points, point => Describe(problem, point, problem.Truth!.ExampleOf(point)));

    private static PointData Describe(Problem problem, FrontPoint point, Choice action) =>
        new(problem.ToUserUnits(point.Value), Wording.Action(problem, action), Wording.Count(point.ActionCount), null);

    private static FrontData? Of(IReadOnlyList<FrontPoint>? points, Func<FrontPoint, PointData> describe) =>
        points is null ? null : new([.. Thinning.Of(points, MostPoints, point => point.Value).Select(describe)], points.Count);
}
