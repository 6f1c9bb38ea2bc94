using System.Globalization;
using System.Numerics;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace ComoMab.App;

/// <summary>The JSON of the answers, the same on the command line and over HTTP.</summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    GenerationMode = JsonSourceGenerationMode.Metadata,
    Converters =
    [
        typeof(DigitsConverter<BigInteger>), typeof(DigitsConverter<ulong>),
        typeof(WordConverter<Goal>), typeof(WordConverter<Sampling>), typeof(WordConverter<Verdict>), typeof(WordConverter<RefusalKind>),
        typeof(WordConverter<OutOfRange>), typeof(WordConverter<EarnedPer>),
        typeof(WordConverter<Finding>),
    ])]
[JsonSerializable(typeof(RunSummary))]
[JsonSerializable(typeof(FrontSummary))]
[JsonSerializable(typeof(Comparison))]
[JsonSerializable(typeof(Evaluation))]
[JsonSerializable(typeof(RunList))]
[JsonSerializable(typeof(Decision))]
[JsonSerializable(typeof(DecisionList))]
[JsonSerializable(typeof(DeletedRun))]
[JsonSerializable(typeof(Receipt))]
[JsonSerializable(typeof(BatchReceipt))]
[JsonSerializable(typeof(Recommendation))]
[JsonSerializable(typeof(Explanation))]
[JsonSerializable(typeof(Verification))]
internal sealed partial class AnswerJson : JsonSerializerContext;

internal sealed record DecisionList(IReadOnlyList<Decision> Decisions);

internal sealed record RunList(IReadOnlyList<StoredRun> Runs);

/// <summary>Seeds and counts of actions pass 2⁵³, where many JSON readers lose digits, so they are text.</summary>
internal sealed class DigitsConverter<T> : JsonConverter<T>
    where T : IBinaryInteger<T>
{
    public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        T.Parse(reader.GetString() ?? "", NumberStyles.None, CultureInfo.InvariantCulture);

    public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
        writer.WriteStringValue(value.ToString(null, CultureInfo.InvariantCulture));
}

internal sealed class WordConverter<T>() : JsonStringEnumConverter<T>(JsonNamingPolicy.CamelCase)
    where T : struct, Enum;
