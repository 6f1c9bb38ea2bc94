using System.Text.Json;

namespace ComoMab.App;

/// <summary>An objective, which has the same form in a scenario file and in an event.</summary>
internal static class ObjectiveJson
{
    public static Objective Read(JsonInput objective)
    {
        var range = objective.Allow("name", "goal", "range", "unit", "column", "outOfRange", "per").Optional("range");
        var ends = range?.Numbers() ?? new ValueList<double>([0, 1]);
        return new Objective
        {
            Name = objective["name"].Text(),
            Goal = objective.Optional("goal")?.OneOf("max", "min") == "min" ? Goal.Min : Goal.Max,
            Low = ends.Count == 2 ? ends[0] : throw range!.Misfit("the lowest and the highest value, such as [0, 250]"),
            High = ends[1],
            Unit = objective.Optional("unit")?.Text(),
            Column = objective.Optional("column")?.Text(),
            Per = objective.Optional("per")?.OneOf("arm", "action") == "action" ? EarnedPer.Action : EarnedPer.Arm,
            OutOfRange = objective.Optional("outOfRange")?.OneOf("refuse", "clamp") == "clamp" ? OutOfRange.Clamp : OutOfRange.Refuse,
        };
    }

    /// <summary>
    /// These bytes are hashed, so the keys and their order never change, and a later key is written only where it is used.
    /// </summary>
    public static void Write(Utf8JsonWriter writer, Objective objective)
    {
        writer.WriteStartObject();
        writer.WriteString("name", objective.Name);
        writer.WriteString("goal", objective.Goal == Goal.Max ? "max" : "min");
        writer.WriteNumbers("range", [objective.Low, objective.High]);
        writer.WriteIfGiven("unit", objective.Unit);
        writer.WriteIfGiven("column", objective.Column);
        writer.WriteIfGiven("outOfRange", objective.OutOfRange == OutOfRange.Clamp ? "clamp" : null);
        writer.WriteIfGiven("per", objective.IsPerAction ? "action" : null);
        writer.WriteEndObject();
    }
}
