using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace ComoMab.Stores.EventStoreDb;

/// <summary>The JSON of what this store writes beside the events. Property names here are part of the layout.</summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    RespectNullableAnnotations = true)]
[JsonSerializable(typeof(EventNote))]
[JsonSerializable(typeof(ListedRun))]
[JsonSerializable(typeof(KeptSnapshots))]
internal sealed partial class LayoutJson : JsonSerializerContext
{
    /// <returns>Null if something else wrote the bytes.</returns>
    public static T? Read<T>(ReadOnlyMemory<byte> json, JsonTypeInfo<T> type)
        where T : class
    {
        try
        {
            return JsonSerializer.Deserialize(json.Span, type);
        }
        catch (JsonException)
        {
            return null;
        }
    }
}
