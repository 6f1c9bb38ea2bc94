using System.Numerics;

namespace ComoMab.Model;

/// <summary>Assignments. An arm joins a row, a value of <c>each</c>, to a column, a value of <c>to</c>.</summary>
internal sealed class AssignFamily : ActionFamily
{
    private readonly AssignActions _assign;
    private readonly Bipartite _graph;

    public AssignFamily(AssignActions assign, IReadOnlyList<Arm> arms)
        : base(arms.Count)
    {
        ArmColumn rows = new(), columns = new();
        var rowOf = rows.Read(arms, assign.Each, "actions.each");
        var columnOf = columns.Read(arms, assign.To, "actions.to");
        _assign = assign;
        _graph = new Bipartite(rowOf, columnOf, rows.Values.Count, columns.Values.Count);
        if (_graph.RowCount > _graph.ColumnCount)
        {
            throw Refuse.Invalid(
                "actions",
                $"There are {Refuse.Count(_graph.RowCount)} values of {Refuse.Quote(assign.Each)} but only "
                + $"{Refuse.Count(_graph.ColumnCount)} of {Refuse.Quote(assign.To)}, so they cannot have one each.",
                $"Add arms with more values of {Refuse.Quote(assign.To)}, or swap \"each\" and \"to\".");
        }
    }

    public Bipartite Graph => _graph;

    public override IReadOnlyList<(int[] Terms, int Places)> Rivalries =>
        field ??= [.. Pairs().Where(arms => arms.Length > 1).Select(arms => (arms, 1))];

    public override Diagram? BuildDiagram() =>
        new AssignUnfolding(_graph).Draft() is { } draft ? draft.Reduce() ?? throw NoAction() : null;

    public override Outline Survey(Diagram? diagram)
    {
        if (diagram is not null)
        {
            return base.Survey(diagram);
        }

        var some = Hungarian.Solve(_graph, Shuffling.Open(ArmCount, []), []) ?? throw NoAction();

        // Counting in general is computing a permanent. With as many arms for every pair, it is a product.
        var sizes = Pairs().ConvertAll(arms => arms.Length);
        var isComplete = sizes.Count == (long)_graph.RowCount * _graph.ColumnCount && sizes.Min() == sizes.Max();
        var count = Enumerable.Range(0, isComplete ? _graph.RowCount : 0)
            .Aggregate(BigInteger.One, (product, row) => product * sizes[0] * (_graph.ColumnCount - row));
        return new Outline(_graph.Usable(some), _graph.RowCount, isComplete ? count : null);
    }

    public override Choice? Find(IReadOnlyList<int> arms) =>
        arms.Count == _graph.RowCount
        && arms.DistinctBy(arm => _graph.RowOf[arm]).DistinctBy(arm => _graph.ColumnOf[arm]).Count() == arms.Count
            ? ChoiceOf([.. arms])
            : null;

    public override Choice ChoiceOf(List<int> terms)
    {
        var arms = new int[_graph.RowCount];
        terms.ForEach(arm => arms[_graph.RowOf[arm]] = arm);
        return new Choice(new ValueList<int>(arms));
    }

    public override Found? Best(ReadOnlySpan<Int128> scores, ReadOnlySpan<bool> blocked, SeededRandom random) =>
        Solve(Shuffling.Open(ArmCount, blocked), scores, random);

    public override Found? Any(int requiredArm, ReadOnlySpan<bool> blocked, SeededRandom random)
    {
        var open = Shuffling.Open(ArmCount, blocked);
        open.RemoveAll(arm => requiredArm >= 0 && arm != requiredArm && _graph.RowOf[arm] == _graph.RowOf[requiredArm]);
        return Solve(open, [], random);
    }

    private Found? Solve(List<int> open, ReadOnlySpan<Int128> scores, SeededRandom random) =>
        Hungarian.Solve(_graph, Shuffling.Take(open, open.Count, random), scores) is { } arms ? new Found(arms) : null;

    private List<int[]> Pairs() =>
    [
        .. Enumerable.Range(0, ArmCount).GroupBy(arm => (_graph.RowOf[arm], _graph.ColumnOf[arm]))
            .Select(g => g.ToArray()),
    ];

    private RefusalException NoAction() => Refuse.Invalid(
        "actions",
        $"The arms cannot give every {Refuse.Quote(_assign.Each)} a {Refuse.Quote(_assign.To)} of its own: some of "
        + "them have too few between them.",
        "Add arms for more pairs.");
}
