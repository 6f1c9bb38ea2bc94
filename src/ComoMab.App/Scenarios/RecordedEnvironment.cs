using System.Text.Json;

namespace ComoMab.App;

/// <summary>The environment of a <see cref="RecordedScenario"/>.</summary>
internal static class RecordedEnvironment
{
    public static void Write(Utf8JsonWriter writer, EnvironmentSettings environment)
    {
        writer.WriteStartObject();
        switch (environment)
        {
            case ConstantRewards:
                writer.WriteString("kind", "constant");
                break;
            case BernoulliRewards:
                writer.WriteString("kind", "bernoulli");
                break;
            case BetaRewards beta:
                writer.WriteString("kind", "beta");
                writer.WriteNumber("concentration", beta.Concentration);
                break;
            case CustomRewards custom:
                writer.WriteString("kind", "custom");
                writer.WriteString("name", custom.Name);
                break;
            case TraceRewards trace:
                writer.WriteString("kind", "trace");
                writer.WriteString("sha256", trace.Sha256);
                writer.WriteList("key", trace.Key, (w, column) => w.WriteStringValue(column));
                break;
            case CaseRewards cases:
                WriteCases(writer, cases);
                break;
            case FadingRewards fading:
                WriteFading(writer, fading);
                break;
            case AudienceRewards audience:
                WriteAudience(writer, audience);
                break;
        }

        writer.WriteEndObject();
    }

    public static EnvironmentSettings Read(JsonInput environment) => EnvironmentJson.KindOf(environment) switch
    {
        "trace" => new TraceRewards(
            environment.Allow("kind", "sha256", "key")["sha256"].Text(), TablesJson.ReadKey(environment), Rows: null),
        "cases" => new CaseRewards(
            environment.Allow("kind", "sha256", "contexts", "key", "cases")["sha256"].Text(),
            environment.Optional("contexts")?.Text(),
            TablesJson.ReadKey(environment),
            environment.Optional("cases")?.List(
                rows => new CaseRows(rows.Allow("arms", "rewards")["arms"].List(arm => arm.Count()), rows["rewards"].Numbers())),
            Contexts: null),
        "audience" => new AudienceRewards(
            environment.Allow("kind", "sha256", "likes", "users", "diversity", "likeMatrix")["sha256"].Text(),
            environment["likes"].Number(),
            environment["users"].Count(),
            EnvironmentJson.ReadDiversity(environment),
            environment.Optional("likeMatrix")?.List(row => row.Text())),
        _ => EnvironmentJson.ReadModel(environment),
    };

    private static void WriteCases(Utf8JsonWriter writer, CaseRewards cases)
    {
        writer.WriteString("kind", "cases");
        writer.WriteString("sha256", cases.Sha256);
        writer.WriteIfGiven("contexts", cases.ContextsSha256);
        writer.WriteList("key", cases.Key, (w, column) => w.WriteStringValue(column));
        if (cases.Cases is not null)
        {
            writer.WriteList("cases", cases.Cases, (w, rows) =>
            {
                w.WriteStartObject();
                w.WriteList("arms", rows.Arms, (_, arm) => w.WriteNumberValue(arm));
                w.WriteNumbers("rewards", rows.Rewards);
                w.WriteEndObject();
            });
        }
    }

    private static void WriteFading(Utf8JsonWriter writer, FadingRewards fading)
    {
        writer.WriteString("kind", "fading");
        writer.WriteList(
            "lambda", fading.Lambda, (w, row) => w.WriteList(row, (_, value) => w.WriteNumberValue(value)));
        writer.WriteNumber("snr", fading.Snr);
        if (fading.ProductLog is { } factor)
        {
            writer.WriteStartObject("rates");
            writer.WriteNumber("productLog", factor);
            writer.WriteNumbers("fractions", fading.Rates);
            writer.WriteEndObject();
        }
        else
        {
            writer.WriteNumbers("rates", fading.Rates);
        }
    }

    private static void WriteAudience(Utf8JsonWriter writer, AudienceRewards audience)
    {
        writer.WriteString("kind", "audience");
        writer.WriteString("sha256", audience.Sha256);
        writer.WriteNumber("likes", audience.LowestLike);
        writer.WriteNumber("users", audience.UsersPerRound);
        writer.WriteString("diversity", audience.Diversity == Diversity.Cosine ? "cosine" : "variance");
        if (audience is { Diversity: Diversity.Cosine, Likes: { } likes })
        {
            writer.WriteList("likeMatrix", likes, (w, row) => w.WriteStringValue(row));
        }
    }
}
