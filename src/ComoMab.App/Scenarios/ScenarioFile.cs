using Microsoft.FSharp.Core;

namespace ComoMab.App;

/// <summary>Reads scenarios from JSON, in which comments and trailing commas are allowed.</summary>
public static class ScenarioFile
{
    /// <summary>Reads and checks a scenario file, with the data files that it names relative to itself.</summary>
    public static FSharpResult<Scenario, Refusal> Read(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        return Results.Catch(() => ScenarioJson.ReadAt(path, UserFiles.ReadText(path)));
    }

    /// <summary>Reads and checks a scenario that stands alone. One that names a file is refused, unread.</summary>
    public static FSharpResult<Scenario, Refusal> Parse(string json)
    {
        ArgumentNullException.ThrowIfNull(json);
        return Results.Catch(() =>
        {
            using var document = JsonText.Parse(json, "scenario");
            return ScenarioJson.Read(document.RootElement, "scenario");
        });
    }
}
