using System.Text.Json.Serialization;

namespace ComoMab.Server;

internal sealed record Health(string Status);

/// <summary>The receipt of a change of arms, with the notices that the command prints.</summary>
internal sealed record ArmsReceipt(long Position, string Hash, IReadOnlyList<string> Notes);

/// <summary>The JSON of the answers that only the server gives. The others are those of <see cref="AnswerJson"/>.</summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(HttpProblem))]
[JsonSerializable(typeof(Health))]
[JsonSerializable(typeof(ArmsReceipt))]
internal sealed partial class ServerJson : JsonSerializerContext;
