using System.Collections.Immutable;

namespace ComoMab.Model;

/// <summary>One arm's trees for one objective, and the rows that they are fitted to. It never changes.</summary>
/// <param name="Rows">The rows as of the last fit.</param>
/// <param name="AsOf">The round at which those have their weights.</param>
internal sealed record ArmTrees(TreeRows Rows, long AsOf)
{
    /// <summary>The changes since, the newest on top.</summary>
    public ImmutableStack<(float[] Row, ScoreSums Change, long Round)> Fresh { get; private init; } = [];

    public int FreshCount { get; private init; }

    /// <summary>The weight of all its scores.</summary>
    public double Weight { get; private init; }

    /// <summary>Null before the first fit.</summary>
    public Ensemble? Trees { get; init; }

    public static ArmTrees Read(SnapshotReader reader)
    {
        var fresh = reader.ReadEach(() => (reader.ReadAll<float>(), reader.Read<ScoreSums>(), reader.Read<long>()));
        return new(TreeRows.Read(reader), reader.Read<long>())
        {
            Fresh = [.. fresh],
            FreshCount = fresh.Length,
            Weight = reader.Read<double>(),
            Trees = reader.Read<bool>() ? Ensemble.Read(reader) : null,
        };
    }

    public ArmTrees After(float[] row, in ScoreSums change, long round, Forgetting forgetting) => this with
    {
        Fresh = Fresh.Push((row, change, round)),
        FreshCount = FreshCount + 1,
        Weight = Weight + change.Weight,
        Trees = Trees?.After(row, change.Times(forgetting.Decay(round, AsOf))),
    };

    /// <summary>This with its changes among its rows, of which at most so many stay. Its trees are as they were.</summary>
    public ArmTrees Merged(long now, Forgetting forgetting, int mostRows, SeededRandom random)
    {
        var rows = Rows.With(
            forgetting.Decay(AsOf, now),
            [.. Fresh.Reverse().Select(fresh => (fresh.Row, fresh.Change.Times(forgetting.Decay(fresh.Round, now))))]);
        rows = rows.Count > mostRows ? rows.Thinned(mostRows, Trees ?? Ensemble.Flat(rows), random.NextDouble()) : rows;
        return new(rows, now) { Weight = rows.Total.Weight, Trees = Trees };
    }

    public void Write(SnapshotWriter writer)
    {
        writer.WriteEach([.. Fresh.Reverse()], fresh =>
        {
            writer.WriteAll<float>(fresh.Row);
            writer.Write(fresh.Change);
            writer.Write(fresh.Round);
        });
        Rows.Write(writer);
        writer.Write(AsOf);
        writer.Write(Weight);
        writer.Write(Trees is not null);
        Trees?.Write(writer);
    }
}
