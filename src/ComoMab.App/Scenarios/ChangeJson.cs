using System.Text.Json;

namespace ComoMab.App;

/// <summary>A change of a running run's set-up, which has the keys of a scenario file.</summary>
internal static class ChangeJson
{
    /// <param name="root">The change.</param>
    /// <param name="objectiveCount">How many objectives the run has, which a single default stands for.</param>
    public static ChangeSetup Read(JsonInput root, int objectiveCount)
    {
        root.Allow("policy", "actions", "sampling", "feedback", "holdout", "objectives", "upgrade");
        return new ChangeSetup
        {
            Policy = root.Optional("policy") is { } policy ? SettingsJson.ReadPolicy(policy) : null,
            Actions = root.Optional("actions") is { } actions ? ActionsJson.Read(actions) : null,
            Sampling = root.Optional("sampling") is { } sampling ? SettingsJson.ReadSampling(sampling) : null,
            Feedback = root.Optional("feedback") is { } feedback ? SettingsJson.ReadFeedback(feedback, objectiveCount) : null,
            Holdout = root.Optional("holdout") is { } holdout ? SettingsJson.ReadHoldout(holdout) : null,
            EndHoldout = root.Element.TryGetProperty("holdout", out var given) && given.ValueKind == JsonValueKind.Null,
            Objectives = root.Optional("objectives")?.List(ReadObjective) ?? ValueList<ObjectiveChange>.Empty,
            Upgrade = root.Optional("upgrade")?.Flag() ?? false,
        };
    }

    /// <summary>Writes what <see cref="Read"/> gives back. Fingerprints are hashes of it, so it never changes.</summary>
    public static void Write(Utf8JsonWriter writer, ChangeSetup change)
    {
        writer.WriteStartObject();
        if (change.Objectives.Count > 0)
        {
            writer.WriteList("objectives", change.Objectives, WriteObjective);
        }

        RecordedScenario.WriteSettings(writer, change.Policy, change.Sampling, change.Feedback);
        if (change.Actions is { } actions)
        {
            writer.WritePropertyName("actions");
            ActionsJson.Write(writer, actions);
        }

        RecordedScenario.WriteHoldout(writer, change.Holdout);
        if (change is { EndHoldout: true, Holdout: null })
        {
            writer.WriteNull("holdout");
        }

        writer.WriteBoolean("upgrade", change.Upgrade);
        writer.WriteEndObject();
    }

    /// <summary>An objective as a scenario has it, or with <c>null</c> for an end of its range that stays.</summary>
    private static ObjectiveChange ReadObjective(JsonInput objective)
    {
        var range = objective.Allow("name", "goal", "range", "unit", "column", "outOfRange", "per").Optional("range");
        var ends = range?.List(end => end.Kind == JsonValueKind.Null ? (double?)null : end.Number());
        return new ObjectiveChange
        {
            Name = objective["name"].Text(),
            Low = ends is null or { Count: 2 } ? ends?[0] : throw range!.Misfit("the lowest and the highest value, such as [0, 250]"),
            High = ends?[1],
            Unit = objective.Optional("unit")?.Text(),
            Goal = objective.Optional("goal")?.OneOf("max", "min") is { } goal ? goal == "min" ? Goal.Min : Goal.Max : null,
            Per = objective.Optional("per")?.OneOf("arm", "action") is { } per ? per == "arm" ? EarnedPer.Arm : EarnedPer.Action : null,
            OutOfRange = objective.Optional("outOfRange")?.OneOf("refuse", "clamp") is { } rule
                ? rule == "clamp" ? OutOfRange.Clamp : OutOfRange.Refuse
                : null,
        };
    }

    private static void WriteObjective(Utf8JsonWriter writer, ObjectiveChange change)
    {
        writer.WriteStartObject();
        writer.WriteString("name", change.Name);
        writer.WriteList("range", new[] { change.Low, change.High }, (w, end) => RecordedScenario.WriteNumberOr(w, end, null));
        writer.WriteIfGiven("unit", change.Unit);
        writer.WriteIfGiven("outOfRange", change.OutOfRange is { } rule ? rule == OutOfRange.Clamp ? "clamp" : "refuse" : null);
        writer.WriteEndObject();
    }
}
