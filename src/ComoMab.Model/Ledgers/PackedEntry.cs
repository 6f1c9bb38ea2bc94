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
            (selected.LimitsDropped ? 1 : 0) | (selected.Clamped ? 2 : 0) | (selected.Holdout ? 4 : 0) | (entry.IsCompared ? 8 : 0));
        WriteSelected(writer, selected.Restriction.Without);
        WriteSelected(writer, selected.Restriction.Only);
        WriteSelected(writer, selected.Restriction.With);
        WriteContext(writer, selected.Context);
        foreach (var whole in (ReadOnlySpan<long>)[
            entry.Position, (long)entry.Outcome, entry.ExpiredObjectives, entry.CancelledAt, entry.SettledInRound, entry.ArmCount])
        {
            writer.WriteWhole(whole);
        }

        writer.WriteAll<double>(entry.Rewards);
        writer.WriteEach(entry.ReportedAt, writer.WriteWhole);
        writer.WriteAll<double>(entry.Weights);
        writer.WriteAll<double>(entry.Expected);
        writer.WriteEach(entry.Superseded, old =>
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
            Context = ReadContext(reader, context),
        };
        return new LedgerEntry(selected, reader.ReadWhole())
        {
            IsCompared = (flags & 8) != 0,
            Outcome = (Outcome)reader.ReadWhole(),
            ExpiredObjectives = (int)reader.ReadWhole(),
            CancelledAt = reader.ReadWhole(),
            SettledInRound = reader.ReadWhole(),
            ArmCount = (int)reader.ReadWhole(),
            Rewards = reader.ReadAll<double>(),
            ReportedAt = reader.ReadEach(reader.ReadWhole),
            Weights = reader.ReadAll<double>(),
            Expected = reader.ReadAll<double>(),
            Superseded = reader.ReadEach(() =>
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
        : new Selected(new ValueList<string>(reader.ReadEach(() => reader.ReadText()!)), ReadArms(reader));

    /// <summary>A part is its text, or no text and then its number. The list ends with the last part that was given.</summary>
    private static void WriteContext(SnapshotWriter writer, RequestContext context)
    {
        writer.WriteWhole(context.Count);
        for (int position = 0, left = context.Count; left > 0; position++)
        {
            var value = context.At(position);
            writer.WriteText(value.IsMissing ? "" : value.Text);
            left -= value.IsMissing ? 0 : 1;
            if (value.Number is { } number)
            {
                writer.Write(number);
            }
        }
    }

    private static RequestContext ReadContext(SnapshotReader reader, NameMap<FeatureKind> declared)
    {
        var left = reader.ReadWhole();
        var values = left == 0 ? [] : new ContextValue[declared.Count];
        for (var position = 0; left > 0; position++)
        {
            values[position] = reader.ReadText() switch
            {
                null => ContextValue.FromDouble(reader.Read<double>()),
                "" => default,
                var text => ContextValue.FromString(text),
            };
            left -= values[position].IsMissing ? 0 : 1;
        }

        return values.Length == 0 ? RequestContext.Empty : new RequestContext(declared, values);
    }
}
