using System.Globalization;

namespace ComoMab.Model.Tests;

/// <summary>Short ways to write arms and action sets.</summary>
internal static class Sets
{
    public static ValueList<Objective> Objectives(int count, double low = 0, double high = 1, Goal goal = Goal.Max) =>
        Enumerable.Range(0, count).Select(j => new Objective { Name = $"o{j}", Low = low, High = high, Goal = goal })
            .ToValueList();

    /// <summary>Arms a0, a1, … with some columns, given as names separated by spaces.</summary>
    public static List<Arm> Arms(string columns, IEnumerable<object[]> rows) =>
    [
        .. rows.Select((row, index) => new Arm
        {
            Name = $"a{index}",
            Columns = columns.Split(' ').Zip(row)
                .ToDictionary(cell => cell.First, cell => Convert.ToString(cell.Second, CultureInfo.InvariantCulture)!),
        }),
    ];

    public static List<Arm> Plain(int count) => Arms("", Enumerable.Repeat<object[]>([], count));

    /// <summary>The subsets of arms with some prices that stay within a budget.</summary>
    public static ActionSpace Knapsack(IEnumerable<decimal> prices, decimal max, ValueList<Objective> objectives) =>
        ActionSpace.Compile(
            new ChooseActions { Budgets = [new() { Column = "price", Max = max }] },
            Arms("price", prices.Select(price => new object[] { price })),
            objectives);

    /// <summary>Edges written as pairs of letters, such as "sa at".</summary>
    public static List<Arm> Edges(string pairs) =>
        Arms("from to", pairs.Split(' ').Select(pair => new object[] { pair[0], pair[1] }));

    /// <summary>The edges of a square grid whose nodes are numbered row by row.</summary>
    public static List<Arm> Grid(int side) => Arms(
        "from to",
        Enumerable.Range(0, side * side)
            .SelectMany(node => new[] { node % side < side - 1 ? node + 1 : -1, node + side }
            .Where(next => next > 0 && next < side * side).Select(next => new object[] { node, next })));

    public static PathActions Across(int side) =>
        new() { Source = "0", Target = $"{(side * side) - 1}", Directed = false };

    public static List<Arm> Pairs(int users, int channels) => Arms(
        "user channel", Enumerable.Range(0, users * channels).Select(i => new object[] { i / channels, i % channels }));

    public static AssignActions UsersToChannels { get; } = new() { Each = "user", To = "channel" };

    public static SeededRandom Stream(long round) => new SeededRandom(7).At(round, Purpose.Action);
}
