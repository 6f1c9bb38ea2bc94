using FsCheck;
using FsCheck.Fluent;

namespace ComoMab.Tests;

/// <summary>
/// The random choices that a test case is built from. A lower draw gives a simpler choice, and past the list every draw is the lowest,
/// so FsCheck shrinks any case by cutting the list and lowering its draws.
/// </summary>
public sealed record Draws(IReadOnlyList<double> Shares)
{
    private const int Length = 4_000;

    public static Arbitrary<Draws> Arbitrary() => Arb.From(
        Gen.Choose(0, int.MaxValue).Select(seed => new Random(seed))
            .Select(random => new Draws([.. Enumerable.Range(0, Length).Select(_ => random.NextDouble())])),
        draws => draws.Simpler());

    public Random Random() => new Playback(Shares);

    public override string ToString() => $"Draws [{string.Join(", ", Shares.Take(200).Select(share => $"{share:R}"))}]";

    private IEnumerable<Draws> Simpler()
    {
        for (var cut = Shares.Count; cut > 0; cut /= 2)
        {
            yield return new Draws([.. Shares.SkipLast(cut)]);
        }

        foreach (var (at, share) in Shares.Index().Where(draw => draw.Item > 0).Take(200))
        {
            yield return new Draws([.. Shares.Select((other, index) => index == at ? 0 : other)]);
            if (share > 0.05)
            {
                yield return new Draws([.. Shares.Select((other, index) => index == at ? other / 2 : other)]);
            }
        }
    }

    private sealed class Playback(IReadOnlyList<double> shares) : Random(0)
    {
        private int _next;

        public override int Next() => Next(int.MaxValue);

        public override int Next(int maxValue) => (int)(Sample() * maxValue);

        public override int Next(int minValue, int maxValue) => minValue + (int)(Sample() * ((long)maxValue - minValue));

        public override double NextDouble() => Sample();

        protected override double Sample() => _next < shares.Count ? shares[_next++] : 0;
    }
}
