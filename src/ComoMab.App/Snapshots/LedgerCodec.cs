namespace ComoMab.App;

/// <summary>A ledger within a snapshot: its pending decisions, then an index of the settled ones and their bytes.</summary>
internal static class LedgerCodec
{
    public static void Write(BinaryWriter writer, Workspace run, EventWriter events)
    {
        writer.WriteEach([.. run.Ledger.Pending], entry => WriteEntry(writer, entry, run.Problem, events));
        List<LedgerEntry> settled = [.. run.Ledger.Settled];
        using var entries = new MemoryStream();
        using var entryWriter = new BinaryWriter(entries);
        var offsets = new int[settled.Count];
        for (var index = 0; index < offsets.Length; index++)
        {
            offsets[index] = (int)entries.Position;
            WriteEntry(entryWriter, settled[index], run.Problem, events);
        }

        writer.WriteAll<long>([.. settled.Select(entry => entry.Selected.Round)]);
        writer.WriteAll<long>([.. settled.Select(entry => entry.SettledInRound)]);
        writer.WriteEach(settled, entry => writer.Write(entry.Selected.Key ?? ""));
        writer.WriteAll<int>(offsets);
        writer.WriteAll<byte>(entries.GetBuffer().AsSpan(0, (int)entries.Length));
    }

    public static void Read(BinaryReader reader, Workspace run)
    {
        var (problem, events) = (run.Problem, new EventReader());
        var pending = reader.ReadEach(() => ReadEntry(reader, problem, events));
        var (rounds, settledInRounds) = (reader.ReadAll<long>(), reader.ReadAll<long>());
        var keys = reader.ReadEach(reader.ReadString).ToArray();
        var (offsets, entries) = (reader.ReadAll<int>(), reader.ReadAll<byte>());
        run.Ledger.Restore(pending, new SettledArchive(rounds, settledInRounds, keys, index =>
        {
            using var entry = new BinaryReader(new MemoryStream(entries) { Position = offsets[index] });
            return ReadEntry(entry, problem, new EventReader());
        }));
    }

    private static void WriteEntry(BinaryWriter writer, LedgerEntry entry, Problem problem, EventWriter events)
    {
        writer.WriteAll(events.Write(0, entry.Selected, problem));
        writer.WriteAll([entry.Position, (long)entry.Outcome, entry.CancelledAt, entry.SettledInRound]);
        writer.WriteAll<double>(entry.Rewards);
        writer.WriteAll<long>(entry.ReportedAt);
    }

    private static LedgerEntry ReadEntry(BinaryReader reader, Problem problem, EventReader events)
    {
        var selected = (ActionSelected)events.Read(reader.ReadAll<byte>(), 0, problem);
        var marks = reader.ReadAll<long>();
        return new LedgerEntry(selected, marks[0])
        {
            Outcome = (Outcome)marks[1],
            CancelledAt = marks[2],
            SettledInRound = marks[3],
            Rewards = reader.ReadAll<double>(),
            ReportedAt = reader.ReadAll<long>(),
        };
    }
}
