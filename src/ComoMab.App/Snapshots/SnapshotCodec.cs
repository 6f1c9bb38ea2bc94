using System.Security.Cryptography;

namespace ComoMab.App;

/// <summary>
/// A folded run as bytes, behind their SHA-256. It is a cache's format: a release that changes it raises
/// <see cref="Version"/>, and older snapshots are then passed over.
/// </summary>
internal static class SnapshotCodec
{
    private const int Version = 2;

    public static byte[] Encode(RunProjection projection, EventHash head)
    {
        var run = projection.Run;
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        var events = new EventWriter();
        writer.Write(new byte[EventHash.Size]);
        writer.Write(Version);
        writer.Write(head.ToArray());
        WriteEvent(run.Started);
        WriteEvent(new ArmsChanged
        {
            Added = [.. run.Problem.Arms.Skip(run.Started.Scenario.Arms.Count)],
            Disabled = [.. Enumerable.Range(0, run.Disabled.Length).Where(run.IsDisabled)],
        });
        WriteEvent(new PreferenceChanged { Preference = run.Prefer, Time = run.Time });
        writer.WriteAll([run.EventCount, run.Rounds, run.WeightedRounds, run.ChangedAt.Arms, run.ChangedAt.Preference]);
        writer.Write(run.HasHistory);
        writer.WriteAll<Earning>(run.Earnings);
        WriteCells(writer, run.Arms, run.Earnings.Length);
        WriteCells(writer, run.Actions, run.Earnings.Length);
        LedgerCodec.Write(writer, run, events);
        WriteTally(writer, projection.Tally);
        var bytes = stream.ToArray();
        SHA256.HashData(bytes.AsSpan(EventHash.Size), bytes);
        return bytes;

        void WriteEvent(RunEvent happened) => writer.WriteAll(events.Write(0, happened, run.Problem));
    }

    /// <param name="data">What <see cref="Encode"/> gave, or anything else.</param>
    /// <param name="open">Makes the workspace of the run's first event.</param>
    /// <returns>Null unless the bytes are a whole snapshot of this version.</returns>
    public static (RunProjection Projection, EventHash Head)? Decode(
        ReadOnlyMemory<byte> data, Func<RunEvent, Workspace> open)
    {
        if (data.Length < EventHash.Size || !data.Span.StartsWith(SHA256.HashData(data.Span[EventHash.Size..])))
        {
            return null;
        }

        using var reader = new BinaryReader(new MemoryStream(data[EventHash.Size..].ToArray()));
        try
        {
            return reader.ReadInt32() == Version && new EventHash(reader.ReadBytes(EventHash.Size)) is var head
                ? (Read(reader, open), head)
                : null;
        }
        catch (Exception e) when (e is EndOfStreamException or BadEventException or RefusalException
            or ArgumentException or InvalidCastException or IndexOutOfRangeException)
        {
            return null;
        }
    }

    private static RunProjection Read(BinaryReader reader, Func<RunEvent, Workspace> open)
    {
        var events = new EventReader();
        var run = open(events.Read(reader.ReadAll<byte>(), 0, null));
        run.Evolve(ReadEvent());
        run.Evolve(ReadEvent());
        var counts = reader.ReadAll<long>();
        (run.EventCount, run.Rounds, run.WeightedRounds, run.ChangedAt) =
            (counts[0], counts[1], counts[2], (counts[3], counts[4]));
        run.HasHistory = reader.ReadBoolean();
        reader.ReadAll<Earning>().CopyTo(run.Earnings, 0);
        ReadCells(reader, run.Arms, run.Earnings.Length);
        ReadCells(reader, run.Actions, run.Earnings.Length);
        LedgerCodec.Read(reader, run);
        var projection = RunProjection.Of(run);
        projection.Tally?.Restore(
            run.Rounds,
            reader.ReadDouble() is var regret && double.IsNaN(regret) ? null : regret,
            reader.ReadEach(() =>
                KeyValuePair.Create(new Choice(new(reader.ReadAll<int>()), reader.ReadInt32()), reader.ReadInt64())));
        return projection;

        RunEvent ReadEvent() => events.Read(reader.ReadAll<byte>(), 0, run.Problem);
    }

    private static void WriteCells(BinaryWriter writer, Estimates? table, int objectiveCount) => writer.WriteAll<Cell>(
        [.. Enumerable.Range(0, (table?.RowCount ?? 0) * objectiveCount)
            .Select(i => table![i / objectiveCount, i % objectiveCount])]);

    private static void ReadCells(BinaryReader reader, Estimates? table, int objectiveCount)
    {
        var cells = reader.ReadAll<Cell>();
        for (var index = 0; index < cells.Length; index++)
        {
            table?.Restore(index / objectiveCount, index % objectiveCount, cells[index]);
        }
    }

    private static void WriteTally(BinaryWriter writer, RegretTally? tally)
    {
        if (tally is not null)
        {
            writer.Write(tally.IsKnown ? tally.Regret : double.NaN);
            writer.WriteEach(tally.FrontPlays, played =>
            {
                writer.WriteAll(played.Key.Arms.Span);
                writer.Write(played.Key.Item);
                writer.Write(played.Value);
            });
        }
    }
}
