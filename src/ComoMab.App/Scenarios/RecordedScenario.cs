using System.Globalization;
using System.Text.Json;

namespace ComoMab.App;

/// <summary>
/// A scenario, and the parts of one that change later, as events hold them. These bytes are hashed, so the keys and
/// their order never change. The form is that of a scenario file, except that an arm keeps its <c>columns</c> and its
/// <c>means</c> apart, and that a data file is there as its <c>sha256</c>. Each writer writes one JSON value.
/// </summary>
internal static class RecordedScenario
{
    /// <summary>Writes <see cref="Scenario.AsRecorded"/> of a resolved scenario.</summary>
    public static void Write(Utf8JsonWriter writer, Scenario resolved)
    {
        writer.WriteStartObject();
        writer.WriteIfGiven("name", resolved.Name);
        writer.WriteList("objectives", resolved.Objectives, ObjectiveJson.Write);
        writer.WritePropertyName("arms");
        WriteArms(writer, resolved.Arms);
        writer.WritePropertyName("actions");
        ActionsJson.Write(writer, resolved.Actions);
        if (resolved.Environment is { } environment)
        {
            writer.WritePropertyName("environment");
            RecordedEnvironment.Write(writer, environment);
        }

        WriteSettings(writer, resolved.Policy, resolved.Sampling, resolved.Feedback);
        writer.WritePropertyName("prefer");
        WritePreference(writer, resolved.Prefer);
        WriteHoldout(writer, resolved.Holdout);
        WriteMap(writer, "features", resolved.Features, WriteKind);
        WriteMap(writer, "context", resolved.Context, WriteKind);
        if (resolved.Sticky is { } sticky)
        {
            writer.WritePropertyName("sticky");
            WriteWait(writer, new Wait { Time = sticky });
        }
        writer.WriteEndObject();

        void WriteKind(string name, FeatureKind kind) => writer.WriteString(name, FeaturesJson.WordOf(kind));
    }

    /// <summary>Writes the parts of a scenario that a change replaces.</summary>
    public static void WriteSetup(Utf8JsonWriter writer, SetupChanged changed)
    {
        writer.WriteStartObject();
        writer.WriteList("objectives", changed.Objectives, ObjectiveJson.Write);
        writer.WritePropertyName("actions");
        ActionsJson.Write(writer, changed.Actions);
        WriteSettings(writer, changed.Policy, changed.Sampling, changed.Feedback);
        WriteHoldout(writer, changed.Holdout);
        writer.WriteEndObject();
    }

    /// <summary>Reads those parts, as a scenario without arms.</summary>
    public static Scenario ReadSetup(JsonElement element, string place) =>
        SettingsJson.Read(new JsonInput(element, place).Allow("objectives", "actions", "policy", "sampling", "feedback", "holdout"));

    /// <summary>Writes a key for each of these that is given.</summary>
    public static void WriteSettings(Utf8JsonWriter writer, PolicySettings? policy, Sampling? sampling, Feedback? feedback)
    {
        if (policy is not null)
        {
            WritePolicy(writer, policy);
        }

        writer.WriteIfGiven("sampling", sampling switch
        {
            null => null,
            Sampling.Uniform => "uniform",
            Sampling.Weighted => "weighted",
            _ => "auto",
        });
        if (feedback is not null)
        {
            WriteFeedback(writer, feedback);
        }
    }

    public static void WriteHoldout(Utf8JsonWriter writer, Holdout? holdout)
    {
        if (holdout is not null)
        {
            writer.WriteStartObject("holdout");
            writer.WriteNumber("share", holdout.Share);
            writer.WriteIfGiven("action", holdout.FromRequest ? "request" : holdout.Action is null ? "uniform" : null);
            if (holdout.Action is { } arms)
            {
                writer.WriteList("action", arms, (w, arm) => w.WriteStringValue(arm));
            }

            writer.WriteEndObject();
        }
    }

    /// <summary>Writes a number, or else a word, which may be null.</summary>
    public static void WriteNumberOr(Utf8JsonWriter writer, double? value, string? word)
    {
        if (value is { } number)
        {
            writer.WriteNumberValue(number);
        }
        else
        {
            writer.WriteStringValue(word);
        }
    }

    /// <summary>Reads and resolves a recorded scenario.</summary>
    public static Scenario Read(JsonElement element, string place)
    {
        var root = new JsonInput(element, place).Allow(
            "name", "objectives", "arms", "actions", "environment", "policy", "sampling", "feedback", "prefer", "holdout", "features",
                "context", "sticky");
        var scenario = SettingsJson.Read(root) with
        {
            Arms = root["arms"].List(ReadArm),
            Features = FeaturesJson.Read(root.Optional("features")),
            Context = FeaturesJson.Read(root.Optional("context")),
            Environment = root.Optional("environment") is { } environment
                ? RecordedEnvironment.Read(environment)
                : null,
        };
        return root.Within(() => Resolution.Resolve(scenario)).AsRecorded();
    }

    public static void WriteArms(Utf8JsonWriter writer, IReadOnlyList<Arm> arms) => writer.WriteList(arms, WriteArm);

    /// <summary>Reads arms, which the caller checks with <see cref="Resolution.CheckArms"/>.</summary>
    public static IReadOnlyList<Arm> ReadArms(JsonElement element, string place) =>
        new JsonInput(element, place).List(ReadArm);

    public static void WritePreference(Utf8JsonWriter writer, Preference preference)
    {
        writer.WriteStartObject();
        WriteMap(writer, "weights", preference.Weights, writer.WriteNumber);
        WriteMap(writer, "armAtLeast", preference.ArmAtLeast, writer.WriteNumber);
        WriteMap(writer, "armAtMost", preference.ArmAtMost, writer.WriteNumber);
        WriteMap(writer, "meanAtLeast", preference.MeanAtLeast, writer.WriteNumber);
        WriteMap(writer, "meanAtMost", preference.MeanAtMost, writer.WriteNumber);
        writer.WriteEndObject();
    }

    /// <summary>Reads a preference, which the caller checks with <see cref="Resolution.CheckPreference"/>.</summary>
    public static Preference ReadPreference(JsonElement element, string place) =>
        SettingsJson.ReadPreference(new JsonInput(element, place));

    public static void WriteHistory(Utf8JsonWriter writer, History history)
    {
        writer.WriteStartObject();
        writer.WriteIfGiven("sha256", history.Sha256);
        writer.WriteIfGiven("run", history.Run);
        writer.WriteList("arms", history.Arms, WriteArmHistory);
        if (history.HasProbabilities)
        {
            writer.WriteBoolean("probabilities", true);
        }

        if (history.Adjusted.Count > 0)
        {
            writer.WriteList("adjusted", history.Adjusted, WriteArmHistory);
        }

        if (history.Contexts is not null)
        {
            RecordedContextSums.Write(writer, history.Contexts);
        }

        if (history.Rows.Count > 0)
        {
            RecordedRows.Write(writer, history.Rows);
        }

        writer.WriteEndObject();
    }

    /// <summary>Reads a history, which the caller checks with <see cref="LearningChecks.CheckHistory"/>.</summary>
    public static History ReadHistory(JsonElement element, string place)
    {
        var history = new JsonInput(element, place).Allow("sha256", "run", "arms", "probabilities", "adjusted", "contexts", "rows");
        return new History
        {
            Sha256 = history.Optional("sha256")?.Text(),
            Run = history.Optional("run")?.Text(),
            Contexts = history.Optional("contexts") is { } sums ? RecordedContextSums.Read(sums) : null,
            Rows = history.Optional("rows") is { } rows ? RecordedRows.Read(rows) : ValueList<HistoryRow>.Empty,
            Arms = history["arms"].List(ReadArmHistory),
            HasProbabilities = history.Optional("probabilities")?.Flag() ?? false,
            Adjusted = history.Optional("adjusted")?.List(ReadArmHistory) ?? ValueList<ArmHistory>.Empty,
        };
    }

    private static ArmHistory ReadArmHistory(JsonInput past) => new()
    {
        Arm = past.Allow("name", "samples")["name"].Text(),
        Samples = past["samples"].List(sample => new Sample
        {
            Count = sample.Allow("count", "mean", "variance")["count"].Whole(least: 0),
            Mean = sample["mean"].Number(),
            Variance = sample["variance"].Number(),
        }),
    };

    private static Arm ReadArm(JsonInput arm) => new()
    {
        Name = arm.Allow("name", "columns", "means")["name"].Text(),
        Columns = (arm.Optional("columns")?.Members() ?? [])
            .Select(cell => KeyValuePair.Create(cell.Key, cell.Text())).ToNameMap(),
        Means = arm.Optional("means")?.Numbers(),
    };

    private static void WriteArm(Utf8JsonWriter writer, Arm arm)
    {
        writer.WriteStartObject();
        writer.WriteString("name"u8, arm.Name);
        if (arm.Columns.Count > 0)
        {
            writer.WriteStartObject("columns"u8);
            foreach (var (column, cell) in arm.Columns.ToNameMap().Entries)
            {
                writer.WriteString(column, cell);
            }

            writer.WriteEndObject();
        }

        if (arm.Means is { } means)
        {
            writer.WriteNumbers("means", means);
        }

        writer.WriteEndObject();
    }

    private static void WriteArmHistory(Utf8JsonWriter writer, ArmHistory past)
    {
        writer.WriteStartObject();
        writer.WriteString("name", past.Arm);
        writer.WriteList("samples", past.Samples, (w, sample) =>
        {
            w.WriteStartObject();
            w.WriteNumber("count", sample.Count);
            w.WriteNumber("mean", sample.Mean);
            w.WriteNumber("variance", sample.Variance);
            w.WriteEndObject();
        });
        writer.WriteEndObject();
    }

    private static void WritePolicy(Utf8JsonWriter writer, PolicySettings policy)
    {
        writer.WriteStartObject("policy");
        writer.WriteString("name", policy.Name);
        writer.WriteIfGiven("horizon", policy.Horizon);
        writer.WriteIfGiven("frontSize", policy.FrontSize);
        if (policy.HalfLife is { } halfLife)
        {
            writer.WriteNumber("halfLife", halfLife);
        }

        foreach (var (name, value) in policy.Options)
        {
            writer.WriteNumber(name, value);
        }

        writer.WriteEndObject();
    }

    private static void WriteFeedback(Utf8JsonWriter writer, Feedback feedback)
    {
        writer.WriteStartObject("feedback");
        if (feedback.Waits is [var shared])
        {
            writer.WritePropertyName("wait");
            WriteWait(writer, shared);
        }
        else if (feedback.Waits.Count > 1)
        {
            writer.WriteList("wait", feedback.Waits, WriteWait);
        }

        if ((feedback.Default ?? (feedback.Ignore.Count > 0 ? new double?[feedback.Ignore.Count] : null)) is { } values)
        {
            writer.WriteList(
                "default", values.Index(), (w, value) => WriteNumberOr(w, value.Item, feedback.Ignores(value.Index) ? "ignore" : "auto"));
        }

        writer.WriteEndObject();
    }

    private static void WriteWait(Utf8JsonWriter writer, Wait wait)
    {
        if (wait.Time is { Ticks: var ticks })
        {
            writer.WriteStringValue(string.Create(CultureInfo.InvariantCulture, $"{ticks / TimeSpan.TicksPerMillisecond}ms"));
        }
        else
        {
            writer.WriteNumberValue(wait.Rounds ?? 0);
        }
    }

    /// <summary>Writes a map, whose entries the model keeps in ordinal order, unless it is empty.</summary>
    private static void WriteMap<T>(
        Utf8JsonWriter writer, string key, IReadOnlyDictionary<string, T> map, Action<string, T> write)
    {
        if (map.Count > 0)
        {
            writer.WriteStartObject(key);
            foreach (var (name, value) in map)
            {
                write(name, value);
            }

            writer.WriteEndObject();
        }
    }
}
