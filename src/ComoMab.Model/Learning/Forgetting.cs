namespace ComoMab.Model;

/// <summary>How observations lose weight over the rounds, under a half-life that a run may change. It never changes.</summary>
/// <param name="spells">From which round each half-life holds, in rising order. One that forgets nothing is infinite.</param>
internal sealed class Forgetting(Forgetting.Spell[] spells)
{
    /// <summary>Whether any observation has ever lost weight.</summary>
    public bool Forgets { get; } = Array.Exists(spells, spell => double.IsFinite(spell.HalfLife));

    /// <summary>The half-life from now on; infinite for none.</summary>
    public double HalfLife => spells[^1].HalfLife;

    public static Forgetting Of(double? halfLife) => new([new Spell(0, halfLife ?? double.PositiveInfinity)]);

    public static Forgetting Read(SnapshotReader reader) => new(reader.ReadAll<Spell>());

    public Forgetting From(long round, double? halfLife) =>
        (halfLife ?? double.PositiveInfinity) is var next && next == HalfLife ? this : new([.. spells, new Spell(round, next)]);

    /// <summary>The share of its weight that an observation keeps from one round to a later one.</summary>
    public double Decay(long from, long to)
    {
        var exponent = 0.0;
        for (var index = spells.Length - 1; Forgets && index >= 0 && to > from; index--)
        {
            var start = Math.Max(from, spells[index].From);
            exponent += -PortableMath.Ln2 * Math.Max(0, to - start) / spells[index].HalfLife;
            to = Math.Min(to, start);
        }

        return exponent == 0 ? 1 : PortableMath.Exp(exponent);
    }

    public void Write(SnapshotWriter writer) => writer.WriteAll<Spell>(spells);

    internal readonly record struct Spell(long From, double HalfLife);
}
