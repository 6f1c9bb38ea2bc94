using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace ComoMab.Server;

/// <summary>
/// Names the schema of a part that has several forms, or is read as scenario files are. A property with it is a
/// <see cref="JsonInput"/>, and a body with it is that part as a whole.
/// </summary>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Class)]
internal sealed class ShapeAttribute(string name) : Attribute
{
    public string Name => name;
}

/// <summary>
/// A request's body. Its type's JSON contract is both what is read and what OpenAPI describes. The contract is filled from a
/// <see cref="JsonInput"/>, and not by the serializer, so that every misfit is refused with its place and a remedy.
/// </summary>
internal abstract class JsonBody
{
    public static JsonSerializerOptions Contracts { get; } = Describing();

    /// <summary>The JSON that it was read from.</summary>
    internal JsonInput Source { get; private set; } = null!;

    public static T Read<T>(JsonInput json)
        where T : JsonBody => (T)Read(json, Contracts.GetTypeInfo(typeof(T)));

    /// <summary>The key of an item in a list that has one as a whole.</summary>
    protected static string? ItemKey(string? key, int index) => key is null ? null : FormattableString.Invariant($"{key}/{index}");

    private static JsonSerializerOptions Describing()
    {
        var options = new JsonSerializerOptions { PropertyNamingPolicy = JsonNamingPolicy.CamelCase, Converters = { new PartConverter() } };
        options.MakeReadOnly(populateMissingResolver: true);
        return options;
    }

    private static JsonBody Read(JsonInput json, JsonTypeInfo contract)
    {
        var body = (JsonBody)contract.CreateObject!();
        body.Source = contract.Properties.Count == 0 ? json : json.Allow([.. contract.Properties.Select(property => property.Name)]);
        foreach (var property in contract.Properties)
        {
            if ((property.IsRequired ? json[property.Name] : json.Optional(property.Name)) is { } given)
            {
                property.Set!(body, ValueOf(given, Nullable.GetUnderlyingType(property.PropertyType) ?? property.PropertyType));
            }
        }

        return body;
    }

    private static object ValueOf(JsonInput json, Type type) =>
        type == typeof(JsonInput) ? json
        : type == typeof(string) ? json.Text()
        : type == typeof(long) ? json.Whole()
        : type == typeof(bool) ? json.Flag()
        : type == typeof(OrderedDictionary<string, double?[]>) ? new OrderedDictionary<string, double?[]>(json.Members().Select(Numbers))
        : throw new NotSupportedException($"A body cannot hold a {type}.");

    private static KeyValuePair<string, double?[]> Numbers(JsonInput values) =>
        new(values.Key, [.. values.List(value => value.Kind == JsonValueKind.Null ? null : (double?)value.Number())]);

    /// <summary>Makes a part one value of the contract, whose own properties are no keys of the body.</summary>
    private sealed class PartConverter : JsonConverter<JsonInput>
    {
        public override JsonInput Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            new(JsonElement.ParseValue(ref reader), RequestBody.Place);

        public override void Write(Utf8JsonWriter writer, JsonInput value, JsonSerializerOptions options) => value.Element.WriteTo(writer);
    }
}
