using System.Buffers;
using System.Security.Cryptography;
using System.Text.Json;

namespace ComoMab.App;

/// <summary>Gives a keyed change a hash of what it asks for, so that the use of its key for another change is refused.</summary>
internal static class Fingerprints
{
    public static RunCommand Added(RunCommand command) => command switch
    {
        ChangeArms { Key: not null } change => With(change, "arms", writer =>
        {
            RecordedScenario.WriteArms(writer, Starting.WithoutMeans(change.Add));
            RecordedScenario.WriteArms(writer, Starting.WithoutMeans(change.Update));
            writer.WriteList(change.Disable, (w, text) => w.WriteStringValue(text));
            writer.WriteList(change.Enable, (w, text) => w.WriteStringValue(text));
        }),
        ChangePreference { Key: not null } change =>
            With(change, "prefer", writer => RecordedScenario.WritePreference(writer, change.Preference)),
        ChangeSetup { Key: not null } change => With(change, "setup", writer => ChangeJson.Write(writer, change)),
        _ => command,
    };

    private static RunCommand With(RunCommand command, string kind, Action<Utf8JsonWriter> write)
    {
        var bytes = new ArrayBufferWriter<byte>();
        try
        {
            using var writer = new Utf8JsonWriter(bytes);
            writer.WriteStartArray();
            writer.WriteStringValue(kind);
            write(writer);
        }
        catch (ArgumentException)
        {
            // It holds what JSON cannot, such as NaN. The rules refuse that by name.
            return command with { Fingerprint = "invalid" };
        }

        return command with { Fingerprint = Convert.ToHexStringLower(SHA256.HashData(bytes.WrittenSpan), 0, 8) };
    }
}
