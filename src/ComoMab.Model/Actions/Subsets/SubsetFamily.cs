using System.Numerics;

namespace ComoMab.Model;

/// <summary>
/// Subsets of the arms that only a count limits. <see cref="LimitedSubsetFamily"/> adds other limits.
/// </summary>
/// <param name="armCount">The number of arms.</param>
/// <param name="min">The fewest arms in an action.</param>
/// <param name="max">The most, which is no more than there are.</param>
internal sealed class SubsetFamily(int armCount, int min, int max) : ActionFamily(armCount)
{
    /// <summary>Past so many arms times places, a partial sort is quicker than even a look at a diagram.</summary>
    private const int MostNodes = 500_000;

    /// <summary>The most binomial coefficients that a count may take; each has up to that many words.</summary>
    private const int MostBinomials = 5_000;

    public override bool DrawsDirectly => true;

    public override IReadOnlyList<(int[] Terms, int Places)> Rivalries =>
        field ??= max < ArmCount ? [([.. Enumerable.Range(0, ArmCount)], max)] : [];

    public static ActionFamily Of(ChooseActions choose, IReadOnlyList<Arm> arms)
    {
        const string Place = "actions.count";
        var min = choose.MinCount;
        var max = choose.MaxCount ?? int.MaxValue;
        if (min < 1 || max < min)
        {
            var problem = min < 1
                ? $"An action cannot have {Refuse.Count(min)} arms."
                : $"The most arms, {Refuse.Count(max)}, are fewer than the fewest, {Refuse.Count(min)}.";
            throw Refuse.Invalid(Place, problem, "Give a count of at least 1, or a range such as [1, 3].");
        }

        if (min > arms.Count)
        {
            var problem = $"An action needs {Refuse.Count(min)} arms, but there are only {Refuse.Count(arms.Count)}.";
            throw Refuse.Invalid(Place, problem, "Lower the count, or add arms.");
        }

        max = Math.Min(max, arms.Count);
        var limits = SubsetLimit.Read(choose, arms, max);
        return limits.Count == 0
            ? new SubsetFamily(arms.Count, min, max)
            : new LimitedSubsetFamily(new SubsetRules(arms.Count, min, max, limits));
    }

    public override Diagram? BuildDiagram()
    {
        var width = max == ArmCount ? Math.Min(min, ArmCount - min) : Math.Min(max, ArmCount - min);
        return max == 1 ? Diagram.OfSingles(ArmCount)
            : (long)ArmCount * (width + 1) > MostNodes ? null
            : SubsetUnfolding.Draft([.. Enumerable.Range(0, ArmCount)], min, max, [])?.Reduce();
    }

    public override Outline Survey(Diagram? diagram)
    {
        // With no upper count it is quicker to take the small subsets from all subsets.
        var count = max == ArmCount && min <= ArmCount / 2
            ? (BigInteger.One << ArmCount) - Sum(Binomials(ArmCount, 0, min - 1))
            : Sum(Binomials(ArmCount, min, max));
        count ??= diagram is null ? null : PathCounter.Total(diagram);
        return new Outline([.. Enumerable.Repeat(true, ArmCount)], max, count);
    }

    public override Choice? Find(IReadOnlyList<int> arms) =>
        arms.Count >= min && arms.Count <= max ? new Choice(arms.Order().ToValueList()) : null;

    /// <summary>Draws a size in proportion to its subsets, and then a subset of that size.</summary>
    public override Found? Any(int requiredArm, ReadOnlySpan<bool> blocked, SeededRandom random)
    {
        List<int> arms = requiredArm < 0 ? [] : [requiredArm];
        var open = Shuffling.Open(ArmCount, blocked, except: requiredArm);
        int fewest = min - arms.Count, most = Math.Min(max - arms.Count, open.Count), size = fewest;
        if (fewest > most)
        {
            return null;
        }

        var counts = Binomials(open.Count, fewest, most);
        var total = Sum(counts);
        if (counts is null)
        {
            size = Math.Clamp(open.Count(_ => random.NextBelow(2) == 0), fewest, most);
        }
        else
        {
            for (var rank = random.NextBelow(total!.Value); rank >= counts[size - fewest]; size++)
            {
                rank -= counts[size - fewest];
            }
        }

        arms.AddRange(Shuffling.Take(open, size, random));
        return new Found(arms, total);
    }

    /// <summary>A partial sort: the arms above a threshold, and a uniform choice among those at it.</summary>
    public override Found? Best(ReadOnlySpan<Int128> scores, ReadOnlySpan<bool> blocked, SeededRandom random)
    {
        var open = Contenders(scores, blocked);
        if (open.Count < min)
        {
            return null;
        }

        int positive = 0, zero = 0;
        foreach (var arm in open)
        {
            positive += scores[arm] > 0 ? 1 : 0;
            zero += scores[arm] == 0 ? 1 : 0;
        }

        int size = Math.Clamp(positive, min, max), largest = Math.Clamp(positive + zero, min, max);
        size += size < largest ? random.NextBelow(largest - size + 1) : 0;
        var highest = new PriorityQueue<int, Int128>(size);
        foreach (var arm in open)
        {
            if (highest.Count < size)
            {
                highest.Enqueue(arm, scores[arm]);
            }
            else if (scores[arm] > scores[highest.Peek()])
            {
                highest.DequeueEnqueue(arm, scores[arm]);
            }
        }

        var threshold = scores[highest.Peek()];
        List<int> arms = [], tied = [];
        foreach (var arm in open)
        {
            (scores[arm] > threshold ? arms : scores[arm] == threshold ? tied : null)?.Add(arm);
        }

        var wanted = size - arms.Count;
        arms.AddRange(Shuffling.Take(tied, wanted, random));
        var isOneSize = Math.Clamp(positive, min, max) == largest;
        return new Found(arms, isOneSize ? Sum(Binomials(tied.Count, wanted, wanted)) : null);
    }

    /// <summary>The open arms in order, without those that as many earlier ones exceed as an action can hold.</summary>
    private List<int> Contenders(ReadOnlySpan<Int128> scores, ReadOnlySpan<bool> blocked)
    {
        var contenders = new List<int>();
        var highest = new PriorityQueue<Int128, Int128>();
        var least = Int128.MinValue;
        for (var arm = 0; arm < ArmCount; arm++)
        {
            if (scores[arm] >= least && (blocked.IsEmpty || !blocked[arm]))
            {
                contenders.Add(arm);
                highest.Enqueue(scores[arm], scores[arm]);
                if (highest.Count > max)
                {
                    highest.Dequeue();
                }

                least = highest.Count == max ? highest.Peek() : least;
            }
        }

        return contenders;
    }

    /// <summary>C(n, k) for k from first to last; null if that is too much work.</summary>
    private static List<BigInteger>? Binomials(int n, int first, int last)
    {
        var nearer = Math.Min(first, n - first);
        if (nearer + last - first > MostBinomials)
        {
            return null;
        }

        var binomial = BigInteger.One;
        for (var k = 0; k < nearer; k++)
        {
            binomial = binomial * (n - k) / (k + 1);
        }

        var binomials = new List<BigInteger>();
        for (var k = first; k <= last; k++)
        {
            binomials.Add(binomial);
            binomial = binomial * (n - k) / (k + 1);
        }

        return binomials;
    }

    private static BigInteger? Sum(List<BigInteger>? counts) => counts?.Aggregate(BigInteger.Zero, BigInteger.Add);
}
