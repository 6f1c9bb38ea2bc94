using System.Text.Json;

namespace ComoMab.App;

/// <summary>Reads a scenario, or a part of one, as users write it.</summary>
internal static class ScenarioJson
{
    /// <summary>Reads and resolves an inline scenario, which may name no file.</summary>
    public static Scenario Read(JsonElement element, string place) =>
        Read(new JsonInput(element, place), DataFolder.None);

    /// <summary>Reads the text of the scenario file at a path, with the data files that it names.</summary>
    public static Scenario ReadAt(string path, string text)
    {
        using var document = JsonText.Parse(text, Refuse.Printable(path));
        return Read(new JsonInput(document.RootElement, Refuse.Printable(path)), new DataFolder(Path.GetDirectoryName(path) ?? ""));
    }

    public static Scenario Read(JsonInput root, DataFolder folder)
    {
        root.Allow(
            "name", "objectives", "arms", "actions", "environment", "policy", "sampling", "history", "feedback",
            "prefer", "holdout", "features", "context", "sticky", "$schema");
        root.Optional("$schema")?.Text();
        var all = root.Optional("context") is { Kind: JsonValueKind.String } word && word.OneOf("all") == "all" ? word : null;
        if (all is not null && (root.Optional("environment") is not { } cases || EnvironmentJson.KindOf(cases) != "cases"))
        {
            throw Refuse.Invalid(
                all.Place,
                "\"all\" means the columns of the contexts of a \"cases\" environment, and there is none.",
                "List the parts, as in {\"device\": \"category\", \"size\": \"number\"}.");
        }

        var scenario = SettingsJson.Read(root) with
        {
            Features = FeaturesJson.Read(root.Optional("features")),
            Context = FeaturesJson.Read(all is null ? root.Optional("context") : null),
        };
        if (root.Optional("arms") is { } arms)
        {
            scenario = scenario with { Arms = ScenarioArms.Read(arms, scenario, folder) };

            // Data files are matched against the arms, so those must be sound first.
            root.Within(() => Resolution.CheckArms([], scenario.Arms, scenario.Objectives));
        }

        if (root.Optional("environment") is { } environment)
        {
            scenario = EnvironmentJson.Read(environment, scenario, folder, takesAllColumns: all is not null);
        }

        if (root.Optional("history") is { } history)
        {
            // History may be about the arms that the environment makes.
            if (scenario.Environment is FadingRewards)
            {
                scenario = root.Within(() => Resolution.Resolve(scenario));
            }

            var takesCandidates = root.Optional("arms") is not null && scenario is { Arms.Count: 0, Environment: null };
            scenario = TablesJson.ReadHistory(history, scenario, folder, takesCandidates);
        }

        // A scenario without arms says so with an empty list.
        if (scenario.Arms.Count == 0 && scenario.Environment is null && root.Optional("arms") is null)
        {
            root.Within(() => throw Resolution.NoArms());
        }

        return root.Within(() => Resolution.Resolve(scenario)) with { FileNotices = new([.. folder.Notices]) };
    }

    /// <summary>Parses a JSON file in any encoding.</summary>
    public static JsonDocument ParseFile(string path) => JsonText.Parse(UserFiles.ReadText(path), Refuse.Printable(path));
}
