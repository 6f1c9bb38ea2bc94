using System.Numerics;
using System.Runtime.InteropServices;

namespace ComoMab.Model;

/// <summary>
/// A <see cref="LedgerEntry"/> as bytes, in a fifth of the room of its objects, so that millions can wait. Snapshots hold these
/// bytes as they are.
/// </summary>
internal static class PackedEntry
{
    [ThreadStatic]
    private static SnapshotWriter? t_writer;

    /// <summary>The decision's time, without unpacking the rest.</summary>
    public static DateTimeOffset? TimeOf(byte[] packed) =>
        MemoryMarshal.Read<long>(packed) is >= 0 and var ticks ? new DateTimeOffset(ticks, TimeSpan.Zero) : null;

    public static byte[] Pack(LedgerEntry entry)
    {
        var writer = t_writer ??= new SnapshotWriter();
        var selected = entry.Selected;
        writer.Clear();
        writer.Write(selected.Time?.UtcTicks ?? -1);
        WriteArms(writer, selected.Action.Arms);
        writer.WriteWhole(selected.Action.Item + 1);
        writer.WriteAll<byte>(selected.FrontSize?.ToByteArray());
        writer.WriteAll<double>(selected.Probability is { } chance ? [chance] : []);
        writer.WriteWhole(selected.Opening + 1 ?? 0);
        writer.WriteText(selected.Key);
        writer.WriteWhole(
            (selected.LimitsDropped ? 1 : 0) | (selected.Clamped ? 2 : 0) | (selected.Holdout ? 4 : 0) | (entry.IsCompared ? 8 : 0)
            | (selected.Sticky ? 16 : 0) | (selected.Scores ? 32 : 0));
        WriteSelected(writer, selected.Restriction.Without);
        WriteSelected(writer, selected.Restriction.Only);
        WriteSelected(writer, selected.Restriction.With);
        PackedContext.Write(writer, selected.Context);
        writer.WriteText(selected.User);
        writer.WriteEach(selected.Baseline.ToValueList().Span, static (writer, name) => writer.WriteText(name));
        writer.WriteEach(selected.Candidates.ToValueList().Span, WriteRow);
        writer.WriteEach(selected.Expected.ToNameMap().Entries, static (writer, arm) =>
        {
            writer.WriteText(arm.Name);
            writer.WriteAll(arm.Value.ToValueList().Span);
        });
        foreach (var whole in (ReadOnlySpan<long>)[
            entry.Position, (long)entry.Outcome, entry.ExpiredObjectives, entry.CancelledAt, entry.SettledInRound, entry.ArmCount,
            (long)entry.CandidatesHash, entry.WholeObjectives, entry.Seen?.Places + 1 ?? 0, entry.Seen?.Position ?? 0])
        {
            writer.WriteWhole(whole);
        }

        writer.WriteAll<double>(entry.Rewards);
        writer.WriteEach<long>(entry.ReportedAt, static (writer, position) => writer.WriteWhole(position));
        writer.WriteAll<double>(entry.Weights);
        writer.WriteAll<double>(entry.Expected);
        writer.WriteEach<Superseded>(entry.Superseded, static (writer, old) =>
        {
            writer.WriteWhole(old.Cell);
            writer.Write(old.Value);
            writer.WriteWhole(old.ReportedAt);
            writer.WriteWhole(old.CorrectedAt);
            writer.WriteText(old.Key);
        });
        return [.. writer.Written];
    }

    public static LedgerEntry Unpack(long round, byte[] packed, NameMap<FeatureKind> context)
    {
        var reader = new SnapshotReader(packed.AsMemory(sizeof(long)));
        var selected = new ActionSelected
        {
            Round = round,
            Time = TimeOf(packed),
            Action = new Choice(ReadArms(reader), (int)reader.ReadWhole() - 1),
            FrontSize = reader.ReadAll<byte>() is [_, ..] digits ? new BigInteger(digits) : null,
            Probability = reader.ReadAll<double>() is [var chance] ? chance : null,
            Opening = reader.ReadWhole() is > 0 and var opened ? (int)opened - 1 : null,
            Key = reader.ReadText(),
            LimitsDropped = reader.ReadWhole() is var flags && (flags & 1) != 0,
            Clamped = (flags & 2) != 0,
            Holdout = (flags & 4) != 0,
            Restriction = new Restriction { Without = ReadSelected(reader), Only = ReadSelected(reader), With = ReadSelected(reader) },
            Sticky = (flags & 16) != 0,
            Scores = (flags & 32) != 0,
            Context = PackedContext.Read(reader, context),
            User = reader.ReadText(),
            Baseline = new ValueList<string>(reader.ReadEach(static reader => reader.ReadText()!)),
            Candidates = new ValueList<Arm>(reader.ReadEach(ReadRow)),
            Expected = reader.ReadEach(static reader =>
                KeyValuePair.Create(reader.ReadText()!, (IReadOnlyList<double>)new ValueList<double>(reader.ReadAll<double>())))
                .ToNameMap(),
        };
        return new LedgerEntry(selected, reader.ReadWhole())
        {
            IsCompared = (flags & 8) != 0,
            Outcome = (Outcome)reader.ReadWhole(),
            ExpiredObjectives = (int)reader.ReadWhole(),
            CancelledAt = reader.ReadWhole(),
            SettledInRound = reader.ReadWhole(),
            ArmCount = (int)reader.ReadWhole(),
            CandidatesHash = (ulong)reader.ReadWhole(),
            WholeObjectives = (int)reader.ReadWhole(),
            Seen = (reader.ReadWhole(), reader.ReadWhole()) is ( > 0 and var places, var seenAt) ? ((int)places - 1, seenAt) : null,
            Rewards = reader.ReadAll<double>(),
            ReportedAt = reader.ReadEach(static reader => reader.ReadWhole()),
            Weights = reader.ReadAll<double>(),
            Expected = reader.ReadAll<double>(),
            Superseded = reader.ReadEach(static reader =>
                new Superseded((int)reader.ReadWhole(), reader.Read<double>(), reader.ReadWhole(), reader.ReadWhole(), reader.ReadText())),
        };
    }

    private static void WriteArms(SnapshotWriter writer, ValueList<int> arms)
    {
        writer.WriteWhole(arms.Count);
        foreach (var arm in arms.Span)
        {
            writer.WriteWhole(arm);
        }
    }

    private static ValueList<int> ReadArms(SnapshotReader reader)
    {
        var arms = new int[reader.ReadWhole()];
        for (var slot = 0; slot < arms.Length; slot++)
        {
            arms[slot] = (int)reader.ReadWhole();
        }

        return new ValueList<int>(arms);
    }

    private static void WriteSelected(SnapshotWriter writer, Selected selected)
    {
        writer.Write(selected.IsEmpty);
        if (!selected.IsEmpty)
        {
            writer.WriteEach(selected.Texts, writer.WriteText);
            WriteArms(writer, selected.Texts.Count > 0 ? ValueList<int>.Empty : selected.Arms);
        }
    }

    private static Selected ReadSelected(SnapshotReader reader) => reader.Read<bool>()
        ? Selected.Nothing
        : new Selected(new ValueList<string>(reader.ReadEach(static reader => reader.ReadText()!)), ReadArms(reader));

    private static void WriteRow(SnapshotWriter writer, Arm row)
    {
        writer.WriteText(row.Name);
        writer.WriteEach(row.Columns.ToNameMap().Entries, static (writer, cell) =>
        {
            writer.WriteText(cell.Name);
            writer.WriteText(cell.Value);
        });
    }

    private static Arm ReadRow(SnapshotReader reader) => new()
    {
        Name = reader.ReadText()!,
        Columns = reader.ReadEach(static reader => KeyValuePair.Create(reader.ReadText()!, reader.ReadText()!)).ToNameMap(),
    };
}
