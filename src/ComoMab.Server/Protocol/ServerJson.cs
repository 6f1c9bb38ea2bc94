using System.Text.Json.Serialization;

namespace ComoMab.Server;

internal sealed record Health(string Status);

/// <summary>The JSON of the answers that only the server gives. The others are those of <see cref="AnswerJson"/>.</summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    GenerationMode = JsonSourceGenerationMode.Metadata,
    Converters = [typeof(WordConverter<RefusalCode>)])]
[JsonSerializable(typeof(HttpProblem))]
[JsonSerializable(typeof(Health))]
internal sealed partial class ServerJson : JsonSerializerContext;
