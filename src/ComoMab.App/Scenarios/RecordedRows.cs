using System.Buffers.Text;
using System.Runtime.InteropServices;
using System.Text.Json;

namespace ComoMab.App;

/// <summary>
/// The rows of a recorded history. <c>values</c> has each distinct context, and list of features, once. A row of <c>sums</c> is the index
/// of its context, its place, a list with the indices of each arm and of its features, and a count and a mean for each objective.
/// </summary>
internal static class RecordedRows
{
    public static void Write(Utf8JsonWriter writer, IReadOnlyList<HistoryRow> rows)
    {
        var lists = rows.SelectMany(row => row.Showing.Arms.Select(arm => arm.Features).Prepend(row.Showing.Context)).Distinct().ToList();
        var indices = lists.Index().ToDictionary(list => list.Item, list => list.Index);
        writer.WriteStartObject("rows");
        writer.WriteList("values", lists, (w, values) => w.WriteList(values, WriteValue));
        writer.WriteList("sums", rows, (w, row) =>
        {
            w.WriteStartArray();
            w.WriteNumberValue(indices[row.Showing.Context]);
            w.WriteNumberValue(row.Showing.Place);
            w.WriteList(row.Showing.Arms.SelectMany(arm => new[] { arm.Index, indices[arm.Features] }), (_, at) => w.WriteNumberValue(at));
            foreach (var (count, mean) in row.Means.Span)
            {
                w.WriteNumberValue(count);
                w.WriteNumberValue(mean);
            }

            w.WriteEndArray();
        });
        writer.WriteEndObject();
    }

    /// <summary>Reads rows, which the caller checks with <see cref="HistoryRow.Check"/>.</summary>
    public static ValueList<HistoryRow> Read(JsonInput rows)
    {
        var lists = rows.Allow("values", "sums")["values"].List(values => values.List(ReadValue));
        return rows["sums"].List(row =>
        {
            var cells = row.List(cell => cell);
            if (cells.Count < 5 || cells.Count % 2 == 0 || cells[2].List(index => index) is not { } arms || arms.Count % 2 == 1)
            {
                throw row.Misfit("a context, a place, pairs of an arm and its features, and pairs of a count and a mean");
            }

            var shown = arms.Chunk(2).Select(arm => new LoggedArm(arm[0].Count(), ListAt(arm[1])));
            var means = cells.Skip(3).Chunk(2).Select(pair => new WeighedMean((float)pair[0].Number(), (float)pair[1].Number()));
            return new HistoryRow(new Showing(ListAt(cells[0]), shown.ToValueList(), cells[1].Count()), means.ToValueList());
        });

        ValueList<ContextValue> ListAt(JsonInput index) => lists[(int)index.Whole(0, lists.Count - 1)];
    }

    private static void WriteValue(Utf8JsonWriter writer, ContextValue value)
    {
        if (value.Tags is { } tags)
        {
            writer.WriteList(tags, (w, tag) => w.WriteStringValue(tag));
        }
        else if (value.Words is ValueList<uint> words)
        {
            WritePacked("words", MemoryMarshal.AsBytes(words.Span));
        }
        else if (value.Floats is { } vector)
        {
            WritePacked("vector", MemoryMarshal.AsBytes(vector.Span));
        }
        else
        {
            RecordedScenario.WriteNumberOr(writer, value.Number, value.Text);
        }

        void WritePacked(string key, ReadOnlySpan<byte> bytes)
        {
            writer.WriteStartObject();
            writer.WriteString(key, Base64Url.EncodeToString(bytes));
            writer.WriteEndObject();
        }
    }

    private static ContextValue ReadValue(JsonInput value) => value.Kind switch
    {
        JsonValueKind.Null => default,
        JsonValueKind.Number => value.Number(),
        JsonValueKind.String => value.Text(),
        JsonValueKind.Array => ContextValue.FromTags(value.List(tag => tag.Text())),
        _ => value.Allow("words", "vector").Optional("words") is { } words ? ReadPacked<uint>(words) : ReadPacked<float>(value["vector"]),
    };

    private static ContextValue ReadPacked<T>(JsonInput packed)
        where T : struct => Base64Url.IsValid(packed.Text())
        ? ContextValue.OfList(MemoryMarshal.Cast<byte, T>(Base64Url.DecodeFromChars(packed.Text())).ToArray())
        : throw packed.Misfit("URL-safe Base64");
}
