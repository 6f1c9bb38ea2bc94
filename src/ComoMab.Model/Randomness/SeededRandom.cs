using System.Numerics;

namespace ComoMab.Model;

/// <summary>What a stream of random numbers is for. The values are part of the event format.</summary>
internal enum Purpose : byte
{
    Action = 1,
    Policy = 2,
    Reward = 3,
    SharedReward = 4,
    Holdout = 5,

    /// <summary>Intervals and risks, which reach no event.</summary>
    Reading = 128,
}

/// <summary>
/// Random numbers that depend only on a run's seed, a round, a purpose and an arm, and are the same on every machine.
/// No generator state is stored, any round can be derived alone, and policies under comparison meet the same rewards.
/// </summary>
public sealed class SeededRandom
{
    private ulong _seed;
    private ulong _round;
    private ulong _counter;
    private ulong _spare;
    private bool _hasSpare;

    internal SeededRandom(ulong seed) => _seed = seed;

    /// <summary>A number strictly between 0 and 1.</summary>
    public double NextDouble() => ((long)(NextBits() >> 12) + 0.5) * (1.0 / (1L << 52));

    /// <summary>A whole number from 0 to <paramref name="count"/> − 1, each exactly as likely.</summary>
    public int NextBelow(int count)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(count);
        return (int)NextBelow((ulong)count);
    }

    /// <summary>A draw from the standard normal distribution.</summary>
    public double NextNormal() => Ziggurat.Next(this);

    /// <summary>A draw from the Beta distribution with two positive, finite shapes.</summary>
    public double NextBeta(double alpha, double beta)
    {
        if (!(alpha > 0 && beta > 0 && double.IsFinite(alpha + beta)))
        {
            throw new ArgumentOutOfRangeException(nameof(alpha), "Both shapes must be positive and finite.");
        }

        if (alpha >= 1 && beta >= 1)
        {
            var first = NextGamma(alpha);
            return first / (first + NextGamma(beta));
        }

        // A Gamma draw of small shape can underflow, so take the ratio of logarithms.
        var logFirst = NextLogGamma(alpha);
        return 1 / (1 + PortableMath.Exp(NextLogGamma(beta) - logFirst));
    }

    /// <summary>Moves to the start of the stream of one round, purpose and arm.</summary>
    internal SeededRandom At(long round, Purpose purpose, int arm = 0)
    {
        _round = (ulong)round;
        _counter = ((ulong)purpose << 56) | ((ulong)(uint)arm << 32);
        _hasSpare = false;
        return this;
    }

    /// <summary>Takes another seed, as an evaluation does to draw a round again.</summary>
    internal void Reseed(ulong seed) => _seed = seed;

    internal ulong NextBits()
    {
        _hasSpare = !_hasSpare;
        if (!_hasSpare)
        {
            return _spare;
        }

        (var bits, _spare) = Philox.Block(_seed, _round, _counter++);
        return bits;
    }

    /// <summary>An exactly uniform rank, by Lemire's multiply-and-reject method.</summary>
    internal ulong NextBelow(ulong count)
    {
        while (true)
        {
            var rank = Math.BigMul(NextBits(), count, out var rest);
            if (rest >= count || rest >= (0 - count) % count)
            {
                return rank;
            }
        }
    }

    /// <summary>
    /// An exactly uniform rank. For a count that fits 64 bits it is the one that the other overloads give.
    /// </summary>
    internal BigInteger NextBelow(BigInteger count)
    {
        if (count <= ulong.MaxValue)
        {
            return NextBelow((ulong)count);
        }

        var bits = (int)(count - 1).GetBitLength();
        while (true)
        {
            var rank = BigInteger.Zero;
            for (var drawn = 0; drawn < bits; drawn += 64)
            {
                rank = (rank << 64) | NextBits();
            }

            rank >>= -bits & 63;
            if (rank < count)
            {
                return rank;
            }
        }
    }

    private double NextLogGamma(double shape) =>
        PortableMath.Log(NextGamma(shape + 1)) + (PortableMath.Log(NextDouble()) / Math.Max(shape, 1e-300));

    /// <summary>Marsaglia and Tsang (2000), for a shape of at least 1.</summary>
    private double NextGamma(double shape)
    {
        double d = shape - (1.0 / 3), c = 1 / Math.Sqrt(9 * d);
        while (true)
        {
            double x = NextNormal(), root = 1 + (c * x);
            if (root <= 0)
            {
                continue;
            }

            double v = root * root * root, u = NextDouble(), square = x * x;
            if (u < 1 - (0.0331 * square * square)
                || PortableMath.Log(u) < (0.5 * square) + (d * (1 - v + PortableMath.Log(v))))
            {
                return d * v;
            }
        }
    }
}
