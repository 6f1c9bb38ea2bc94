using System.Text.Json;

namespace ComoMab.App;

/// <summary>Reads the environment of a scenario file, with its data.</summary>
internal static class EnvironmentJson
{
    /// <summary>The scenario with its environment and, where that has data, with the arms and means in it.</summary>
    public static Scenario Read(JsonInput environment, Scenario scenario, DataFolder folder, bool takesAllColumns) =>
        KindOf(environment) switch
        {
            "trace" => TablesJson.ReadTrace(environment, scenario, folder),
            "cases" => TablesJson.ReadCases(environment, scenario, folder, takesAllColumns),
            "audience" => TablesJson.ReadRatings(environment, scenario, folder, ReadDiversity(environment)),
            _ => scenario with { Environment = ReadModel(environment) },
        };

    public static string KindOf(JsonInput environment)
    {
        if (environment.Optional("kind") is null)
        {
            environment.Allow(
                ["kind", "concentration", .. TablesJson.MeasurementKeys, "emptyCells", "lambda", "snr", "rates", "user", "item",
                "rating", "likes", "users", "diversity", "name", "contexts"]);
        }

        return environment["kind"].OneOf("constant", "bernoulli", "beta", "trace", "cases", "fading", "audience", "custom");
    }

    /// <summary>Reads one of the kinds that need no data.</summary>
    public static EnvironmentSettings ReadModel(JsonInput environment)
    {
        switch (KindOf(environment))
        {
            case "beta":
                return new BetaRewards
                {
                    Concentration = environment.Allow("kind", "concentration")["concentration"].Number(),
                };
            case "fading":
                return ReadFading(environment.Allow("kind", "lambda", "snr", "rates"));
            case "custom":
                return new CustomRewards { Name = environment.Allow("kind", "name")["name"].Text() };
            case var kind:
                environment.Allow("kind");
                return kind == "constant" ? new ConstantRewards() : new BernoulliRewards();
        }
    }

    public static Diversity ReadDiversity(JsonInput environment) =>
        environment.Optional("diversity")?.OneOf("variance", "cosine") == "cosine"
            ? Diversity.Cosine
            : Diversity.Variance;

    private static FadingRewards ReadFading(JsonInput environment)
    {
        var rates = environment["rates"];
        var scaled = rates.Kind == JsonValueKind.Object ? rates.Allow("productLog", "fractions") : null;
        return new FadingRewards
        {
            Lambda = environment["lambda"].List<IReadOnlyList<double>>(row => row.Numbers()),
            Snr = environment.Optional("snr")?.Number() ?? 1,
            Rates = (scaled?["fractions"] ?? rates).Numbers(),
            ProductLog = scaled?["productLog"].Number(),
        };
    }
}
