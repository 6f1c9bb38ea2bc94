using System.Security.Cryptography;

namespace ComoMab.App;

/// <summary>
/// A folded run as bytes, behind their SHA-256: the events that give its set-up, then the rest of its state and its tally. It is a
/// cache's format: a release that changes it raises <see cref="Version"/>, and older snapshots are then passed over.
/// </summary>
internal static class SnapshotCodec
{
    private const int Version = 7;

    public static ReadOnlyMemory<byte> Encode(RunProjection projection, EventHash head)
    {
        var run = projection.Run;
        var writer = new SnapshotWriter();
        var events = new EventWriter();
        writer.Write(default(EventHash));
        writer.Write(Version);
        writer.Write(head);
        writer.WriteEach(
            [run.Started, .. run.Setup.ChangesSince(run.Started)], (RunEvent e) => writer.WriteAll(events.Write(0, e, run.Setup)));
        writer.Write(projection.Tally is not null);
        projection.Tally?.Write(writer);
        projection.State.Write(writer);
        var bytes = System.Runtime.InteropServices.MemoryMarshal.AsMemory(writer.WrittenMemory);
        SHA256.HashData(bytes.Span[EventHash.Size..], bytes.Span);
        return bytes;
    }

    /// <param name="data">What <see cref="Encode"/> gave, or anything else.</param>
    /// <param name="decider">Knows the run's policy.</param>
    /// <param name="problem">The run's problem, if it is compiled already.</param>
    /// <returns>Null unless the bytes are a whole snapshot of this version.</returns>
    public static (RunProjection Projection, EventHash Head)? Decode(ReadOnlyMemory<byte> data, Decider decider, Problem? problem)
    {
        if (data.Length < EventHash.Size || !data.Span.StartsWith(SHA256.HashData(data.Span[EventHash.Size..])))
        {
            return null;
        }

        try
        {
            var reader = new SnapshotReader(data[EventHash.Size..]);
            if (reader.Read<int>() != Version)
            {
                return null;
            }

            var head = reader.Read<EventHash>();
            var events = new EventReader();
            var fold = decider.BeginFold(RunState.Initial, problem: problem);
            foreach (var body in reader.ReadEach(reader.ReadAll<byte>))
            {
                fold.EvolveDecided(events.Read(body, 0, fold.View?.Setup));
            }

            var tally = reader.Read<bool>() ? RegretTally.Read(reader, fold.View!) : null;
            return (new RunProjection(fold.Freeze().Restored(reader), tally), head);
        }
        catch (Exception e)
            when (e is BadEventException or RefusalException or ArgumentException or InvalidCastException or IndexOutOfRangeException)
        {
            return null;
        }
    }
}
