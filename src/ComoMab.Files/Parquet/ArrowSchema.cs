using System.Buffers.Binary;
using System.Text;

namespace ComoMab.Files;

/// <summary>
/// Parquet has no type for a length of time, so pandas and Polars store whole numbers, and their unit in an Arrow schema beside them.
/// This reads that one fact from the schema's FlatBuffer (Arrow's Message.fbs and Schema.fbs). Arrow's own reader allocates whatever a
/// damaged length asks for.
/// </summary>
internal sealed class ArrowSchema(byte[] bytes)
{
    private const int MessageHeader = 2, SchemaFields = 1, FieldName = 0, FieldTypeTag = 2, FieldType = 3, DurationUnit = 0;
    private const byte DurationTag = 18;

    private static readonly decimal[] s_secondsPerUnit = [1, 1e-3m, 1e-6m, 1e-9m];

    /// <summary>For each column of durations, the seconds that 1 stands for.</summary>
    public Dictionary<string, decimal> Durations()
    {
        // The message follows its length, and in all but the oldest files a marker before that.
        var schema = Follow(Slot(Follow(Int(0) == -1 ? 8 : 4), MessageHeader));
        var fields = Follow(Slot(schema, SchemaFields));
        var found = new Dictionary<string, decimal>();
        for (var at = 1; at <= Math.Min(Int(fields), FileLimits.TableColumns); at++)
        {
            var field = Follow(fields + (4 * at));
            if (Slot(field, FieldTypeTag) is >= 0 and var tag && bytes[tag] == DurationTag)
            {
                var name = Follow(Slot(field, FieldName));
                var unit = Slot(Follow(Slot(field, FieldType)), DurationUnit);
                found[Encoding.UTF8.GetString(bytes, name + 4, Math.Min(Int(name), 4 * Limits.NameLength))] =
                    s_secondsPerUnit[unit < 0 ? 1 : Short(unit)];
            }
        }

        return found;
    }

    /// <summary>Where a table's member is; −1 if it is left at its default.</summary>
    private int Slot(int table, int member)
    {
        var members = table - Int(table);
        var entry = 4 + (2 * member);
        return entry < Short(members) && Short(members + entry) is > 0 and var offset ? table + offset : -1;
    }

    private int Follow(int offset) => offset + Int(offset);

    private int Int(int at) => BinaryPrimitives.ReadInt32LittleEndian(bytes.AsSpan(at));

    private int Short(int at) => BinaryPrimitives.ReadUInt16LittleEndian(bytes.AsSpan(at));
}
