using System.Globalization;
using System.Numerics;

namespace ComoMab.Model;

/// <summary>
/// A budget, or the limit on one group, in whole numbers: the uses of an action's arms add up to a cap at most.
/// </summary>
/// <param name="Arms">The arms that it concerns, in order.</param>
/// <param name="Uses">What each of them uses, which for a budget may be negative.</param>
/// <param name="Cap">The largest sum.</param>
/// <param name="Partition">The index of the group limit that it comes from; -1 for a budget.</param>
internal sealed record SubsetLimit(int[] Arms, Int128[] Uses, Int128 Cap, int Partition)
{
    private const string Place = "actions.limits";
    private const int MostDigits = 30;

    /// <summary>Each limit reads a cell of every arm.</summary>
    private const int MostCells = 20_000_000;

    public bool IsBudget => Partition < 0;

    /// <summary>
    /// The limits that some subset of at most <paramref name="max"/> arms could break, budgets first.
    /// </summary>
    public static List<SubsetLimit> Read(ChooseActions choose, IReadOnlyList<Arm> arms, int max)
    {
        if ((long)arms.Count * (choose.Budgets.Count + choose.GroupLimits.Count) > MostCells)
        {
            var problem = $"The limits times the arms are more than the limit of {Refuse.Count(MostCells)}.";
            throw Refuse.TooLarge(Place, problem, "Keep only the tightest limit on each column.");
        }

        var limits = choose.Budgets.Select(budget => Of(budget, arms, choose.MinCount, max))
            .Concat(choose.GroupLimits.SelectMany(limit => AsBudgets(limit, arms, max)))
            .Concat(choose.GroupLimits.SelectMany(
                (limit, index) => limit is { Value: null, Max: < int.MaxValue } ? Of(limit, index, arms, choose.MinCount) : []));
        Int128 Most(SubsetLimit limit) => Sum(limit.Uses.Where(use => use > 0).OrderDescending().Take(max));
        return [.. limits.Where(limit => Most(limit) > limit.Cap)];
    }

    public static Int128 Sum(IEnumerable<Int128> uses) => uses.Aggregate(Int128.Zero, (sum, use) => sum + use);

    /// <summary>The smallest sum of between min and max of some uses, which are in ascending order.</summary>
    public static Int128 Least(IEnumerable<Int128> ascending, int min, int max) =>
        Sum(ascending.Take(max).TakeWhile((use, index) => index < min || use < 0));

    private static SubsetLimit Of(Budget budget, IReadOnlyList<Arm> arms, int min, int max)
    {
        var cells = ArmColumn.Cells(arms, budget.Column, Place);
        var column = Refuse.Quote(budget.Column);
        var numbers = cells.Select((cell, arm) =>
            decimal.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
                ? number
                : throw Refuse.Invalid(
                    Place,
                    $"Arm {Refuse.Quote(arms[arm].Name)} has {Refuse.Quote(cell)} in the column {column}.",
                    "A budget needs decimal numbers below 1e28, written with a point.")).Append(budget.Max).ToList();
        var scale = numbers.Max(number => number.Scale);
        var whole = numbers.ConvertAll(number => Whole(number, scale));
        if (whole.Max(BigInteger.Abs) >= BigInteger.Pow(10, MostDigits))
        {
            var problem = $"The column {column} spans more than {MostDigits} digits, so its sums cannot be exact.";
            throw Refuse.TooLarge(Place, problem, "Round its values.");
        }

        Int128[] uses = [.. whole.Take(arms.Count).Select(use => (Int128)use)];
        var least = Least(uses.Order(), min, max);
        if (least > (Int128)whole[^1])
        {
            var needed = Refuse.Number((double)least / (double)BigInteger.Pow(10, scale));
            var cap = budget.Max.ToString(CultureInfo.InvariantCulture);
            var problem = $"Nothing fits the budget of {cap} on {column}: the cheapest action needs {needed}.";
            throw Refuse.Invalid(Place, problem, "Raise the budget, or lower the count.");
        }

        return new SubsetLimit([.. Enumerable.Range(0, arms.Count)], uses, (Int128)whole[^1], -1);
    }

    /// <summary>A cap on one value is a budget of which its arms use 1. A floor is one of which they use −1.</summary>
    private static List<SubsetLimit> AsBudgets(GroupLimit limit, IReadOnlyList<Arm> arms, int max)
    {
        if (limit.Min < 0 || limit.Min > Math.Max(0, limit.Max))
        {
            throw Refuse.Invalid(
                Place, $"The floor of {limit.Min} on {Refuse.Quote(limit.Column)} is negative or above its cap.", "Change it.");
        }

        var values = limit.Value is { } one ? [one] : limit.Min > 0 ? ArmColumn.Cells(arms, limit.Column, Place).Distinct().ToList() : [];
        if ((long)values.Count * limit.Min > max)
        {
            throw Refuse.As(
                RefusalKind.NoAction,
                Place,
                $"The floors on {Refuse.Quote(limit.Column)} need {Refuse.Count((long)values.Count * limit.Min)} arms, "
                    + $"and an action has at most {max}.",
                "Lower the floor, or raise the count.");
        }

        var budgets = new List<SubsetLimit>();
        foreach (var value in values)
        {
            Int128[] uses = [.. arms.Select(arm => arm.Cell(limit.Column) == value ? Int128.One : 0)];
            if (Sum(uses) < limit.Min)
            {
                throw Refuse.As(
                    RefusalKind.NoAction,
                    Place,
                    $"An action needs {limit.Min} arms with {Refuse.Quote(value)} in {Refuse.Quote(limit.Column)}, "
                        + $"and there are {Sum(uses)}.",
                    "Offer more of them, or lower the floor.");
            }

            int[] all = [.. Enumerable.Range(0, arms.Count)];
            budgets.Add(new SubsetLimit(all, uses, limit.Value is null ? max : limit.Max, -1));
            budgets.Add(new SubsetLimit(all, Array.ConvertAll(uses, use => -use), -limit.Min, -1));
        }

        return budgets;
    }

    private static IEnumerable<SubsetLimit> Of(GroupLimit limit, int partition, IReadOnlyList<Arm> arms, int min)
    {
        var groups = ArmColumn.Cells(arms, limit.Column, Place).Index()
            .GroupBy(cell => cell.Item, cell => cell.Index, StringComparer.Ordinal).ToList();
        var room = groups.Sum(group => Math.Clamp(limit.Max, 0, group.Count()));
        if (room < min)
        {
            throw Refuse.Invalid(
                Place,
                $"With at most {Refuse.Count(limit.Max)} for each {Refuse.Quote(limit.Column)}, an action can have "
                + $"{Refuse.Count(room)} arms, but it needs {Refuse.Count(min)}.",
                "Raise the limit, or lower the count.");
        }

        return groups.Select(group =>
            new SubsetLimit([.. group], [.. group.Select(_ => Int128.One)], limit.Max, partition));
    }

    /// <summary>The number times 10 to the power of a scale that is at least its own.</summary>
    private static BigInteger Whole(decimal number, int scale)
    {
        var bits = decimal.GetBits(number);
        var digits = new BigInteger(new decimal(bits[0], bits[1], bits[2], number < 0, 0));
        return digits * BigInteger.Pow(10, scale - number.Scale);
    }
}
