using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace ComoMab.Model;

/// <summary>
/// Weighted sums of the objectives, spread evenly over all trade-offs. They are floats, for speed: products and sums
/// taken lane by lane in a fixed order give the same bits at any vector width, and <see cref="Slack"/> covers their
/// rounding.
/// </summary>
internal sealed class Directions
{
    private readonly int _dimensions;

    // A row for each objective, with its weight in every direction.
    private readonly float[] _weights;

    /// <summary>Directions that suit the spread of some terms, for sums of at most so many of them.</summary>
    public Directions(int dimensions, ReadOnlySpan<long> terms, ReadOnlySpan<bool> blocked, int mostTerms)
    {
        _dimensions = dimensions;
        Count = CountFor(dimensions);
        _weights = new float[dimensions * Count];
        var order = 1;
        while (dimensions > 1 && Lattice(dimensions, order + 1).Count() <= Count)
        {
            order++;
        }

        var spreads = new (double Typical, double Largest)[dimensions];
        for (var j = 0; j < dimensions; j++)
        {
            spreads[j] = Spread(terms, blocked, j);
        }

        var rows = Lattice(dimensions, order).Concat(Enumerable.Repeat<int[]>([.. spreads.Select(_ => 1)], Count));
        foreach (var (k, row) in rows.Take(Count).Index())
        {
            var length = Math.Sqrt(row.Sum(part => part * part));
            for (var j = 0; j < dimensions; j++)
            {
                _weights[(j * Count) + k] = (float)(row[j] / length / spreads[j].Typical);
            }
        }

        // A comparison rests on fewer than L + 8D + 16 roundings, each of at most 2⁻²⁴ of a few times the largest sum.
        var largestSum = mostTerms * spreads.Sum(spread => spread.Largest / spread.Typical);
        Slack = (float)((mostTerms + (8.0 * dimensions) + 16) * largestSum / (1 << 22));
    }

    /// <summary>How many there are: a multiple of every vector width.</summary>
    public int Count { get; }

    /// <summary>The vectors that hold one value for each direction.</summary>
    public int Blocks => Count / Vector<float>.Count;

    /// <summary>More than the error of any sum of projections.</summary>
    public float Slack { get; }

    public static int CountFor(int dimensions) => dimensions <= 2 ? 16 : dimensions == 3 ? 32 : 48;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Project(ReadOnlySpan<long> point, Span<Vector<float>> projection)
    {
        var weights = MemoryMarshal.Cast<float, Vector<float>>(_weights.AsSpan());
        Vector<float> first = new((float)(double)point[0]);
        if (point.Length == 1)
        {
            projection.Fill(weights[0] * first);
            return;
        }

        Vector<float> second = new((float)(double)point[1]);
        for (var block = 0; block < projection.Length; block++)
        {
            projection[block] = (weights[block] * first) + (weights[projection.Length + block] * second);
        }

        for (int j = 2, at = 2 * projection.Length; j < point.Length; j++)
        {
            var value = new Vector<float>((float)(double)point[j]);
            foreach (ref var block in projection)
            {
                block += weights[at++] * value;
            }
        }
    }

    /// <summary>The rows of whole numbers from 0 up that have a given sum.</summary>
    private static IEnumerable<int[]> Lattice(int length, int sum) => length == 1
        ? [[sum]]
        : Enumerable.Range(0, sum + 1)
            .SelectMany(first => Lattice(length - 1, sum - first).Select(int[] (rest) => [first, .. rest]));

    /// <summary>
    /// The standard deviation of an objective, but not so small that rounding drowns it, and its largest size.
    /// </summary>
    private (double Typical, double Largest) Spread(ReadOnlySpan<long> terms, ReadOnlySpan<bool> blocked, int objective)
    {
        double count = 0, sum = 0, squares = 0, largest = 1;
        for (var term = 0; term < blocked.Length; term++)
        {
            if (!blocked[term])
            {
                double value = terms[(term * _dimensions) + objective];
                count++;
                sum += value;
                squares += value * value;
                largest = Math.Max(largest, Math.Abs(value));
            }
        }

        var variance = count == 0 ? 0 : Math.Max(0, (squares / count) - (sum / count * (sum / count)));
        return (Math.Max(Math.Sqrt(variance), largest / 100), largest);
    }
}
