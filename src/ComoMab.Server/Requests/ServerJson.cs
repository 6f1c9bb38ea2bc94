using System.Numerics;
using System.Text.Json.Serialization;

namespace ComoMab.Server;

/// <summary>
/// The JSON of the answers that only the server gives. The others are those of <see cref="AnswerJson"/>.
/// </summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    GenerationMode = JsonSourceGenerationMode.Metadata,
    Converters =
    [
        typeof(DigitsConverter<BigInteger>), typeof(DigitsConverter<ulong>),
        typeof(WordConverter<Goal>), typeof(WordConverter<Outcome>),
    ])]
[JsonSerializable(typeof(RunOverview))]
[JsonSerializable(typeof(HttpProblem))]
[JsonSerializable(typeof(Health))]
internal sealed partial class ServerJson : JsonSerializerContext;
