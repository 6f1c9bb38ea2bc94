using System.Text.Json;
using System.Text.Json.Serialization;

namespace ComoMab.Server;

/// <summary>The JSON of what the dashboard shows.</summary>
[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(RunOverview))]
[JsonSerializable(typeof(ArmListing))]
internal sealed partial class OverviewJson : JsonSerializerContext
{
    /// <summary>Writes the summary in it as every other answer does.</summary>
    public static OverviewJson AsAnswers { get; } =
        new(new JsonSerializerOptions(
            AnswerJson.Default.Options)
        { TypeInfoResolver = null, Converters = { new WordConverter<Outcome>(), new WordConverter<Tone>() } });
}
