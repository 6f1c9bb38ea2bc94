namespace ComoMab.Model;

/// <summary>How observations lose weight over the rounds: under a half-life that a run may change, and in cuts. It never changes.</summary>
/// <param name="spells">From which round each half-life holds, in rising order. One that forgets nothing is infinite.</param>
/// <param name="cuts">The latest rounds after which all weights fell at once, in rising order.</param>
internal sealed class Forgetting(Forgetting.Spell[] spells, Forgetting.Fall[] cuts)
{
    /// <summary>Older cuts are dropped. What they applied to has long since faded.</summary>
    private const int MostCuts = 1_000;

    /// <summary>Whether any observation has ever lost weight.</summary>
    public bool Forgets { get; } = cuts.Length > 0 || Array.Exists(spells, spell => double.IsFinite(spell.HalfLife));

    /// <summary>The half-life from now on; infinite for none.</summary>
    public double HalfLife => spells[^1].HalfLife;

    public static Forgetting Of(double? halfLife) => new([new Spell(0, halfLife ?? double.PositiveInfinity)], []);

    public static Forgetting Read(SnapshotReader reader) => new(reader.ReadAll<Spell>(), reader.ReadAll<Fall>());

    public Forgetting From(long round, double? halfLife) =>
        (halfLife ?? double.PositiveInfinity) is var next && next == HalfLife ? this : new([.. spells, new Spell(round, next)], cuts);

    /// <summary>This with the observations up to a round keeping only a share of their weight after it.</summary>
    public Forgetting Cut(long round, double share) =>
        new(spells, [.. cuts.TakeLast(MostCuts), new Fall(round, CutBefore(long.MaxValue) + PortableMath.Log(share))]);

    /// <summary>The share of its weight that an observation keeps from one round to a later one.</summary>
    public double Decay(long from, long to)
    {
        if (!Forgets || to <= from)
        {
            return 1;
        }

        var exponent = cuts.Length > 0 && from <= cuts[^1].Round ? CutBefore(to) - CutBefore(from) : 0;
        for (var index = spells.Length - 1; index >= 0 && to > from; index--)
        {
            var start = Math.Max(from, spells[index].From);
            exponent += -PortableMath.Ln2 * Math.Max(0, to - start) / spells[index].HalfLife;
            to = Math.Min(to, start);
        }

        return exponent == 0 ? 1 : PortableMath.Exp(exponent);
    }

    public void Write(SnapshotWriter writer)
    {
        writer.WriteAll<Spell>(spells);
        writer.WriteAll<Fall>(cuts);
    }

    private double CutBefore(long round)
    {
        var count = 0;
        for (var high = cuts.Length; count < high;)
        {
            var middle = (count + high) / 2;
            count = cuts[middle].Round < round ? middle + 1 : count;
            high = count > middle ? high : middle;
        }

        return count == 0 ? 0 : cuts[count - 1].Exponent;
    }

    internal readonly record struct Spell(long From, double HalfLife);

    /// <summary>A cut, with the logarithm of the share that it and all before it leave.</summary>
    internal readonly record struct Fall(long Round, double Exponent);
}
