using System.Text.Json;

namespace ComoMab.App;

/// <summary>The lists and optional values of a recorded scenario.</summary>
internal static class JsonWriting
{
    public static void WriteList<T>(this Utf8JsonWriter writer, IEnumerable<T> items, Action<Utf8JsonWriter, T> write)
    {
        writer.WriteStartArray();
        foreach (var item in items)
        {
            write(writer, item);
        }

        writer.WriteEndArray();
    }

    public static void WriteList<T>(
        this Utf8JsonWriter writer, string key, IEnumerable<T> items, Action<Utf8JsonWriter, T> write)
    {
        writer.WritePropertyName(key);
        writer.WriteList(items, write);
    }

    public static void WriteNumbers(this Utf8JsonWriter writer, string key, IEnumerable<double> numbers) =>
        writer.WriteList(key, numbers, (w, number) => w.WriteNumberValue(number));

    public static void WriteIfGiven(this Utf8JsonWriter writer, string key, long? value)
    {
        if (value is { } given)
        {
            writer.WriteNumber(key, given);
        }
    }

    public static void WriteIfGiven(this Utf8JsonWriter writer, string key, string? value)
    {
        if (value is not null)
        {
            writer.WriteString(key, value);
        }
    }
}
