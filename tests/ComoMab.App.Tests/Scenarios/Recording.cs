using System.Buffers;
using System.Text;
using System.Text.Json;

namespace ComoMab.App.Tests;

/// <summary>Takes values to their recorded JSON and back.</summary>
internal static class Recording
{
    public static string Write<T>(T value, Action<Utf8JsonWriter, T> write)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var writer = new Utf8JsonWriter(buffer))
        {
            write(writer, value);
        }

        return Encoding.UTF8.GetString(buffer.WrittenSpan);
    }

    public static T Read<T>(string json, Func<JsonElement, string, T> read)
    {
        using var document = JsonDocument.Parse(json);
        return read(document.RootElement, "event");
    }

    public static Scenario RoundTrip(Scenario scenario) =>
        Read(Write(scenario, RecordedScenario.Write), RecordedScenario.Read);
}
