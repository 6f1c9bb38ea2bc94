using System.ComponentModel;

namespace ComoMab.Server;

internal sealed class ChangeArmsBody : JsonBody
{
    [Shape("Arms"), Description("New arms.")]
    public JsonInput? Add { get; init; }

    [Shape("ArmNames"), Description("Arms to stop using.")]
    public JsonInput? Disable { get; init; }

    [Shape("ArmNames"), Description("Arms to use again.")]
    public JsonInput? Enable { get; init; }

    [Shape("Arms"), Description("Known arms with new values of some columns. An empty text removes its column.")]
    public JsonInput? Update { get; init; }

    public ChangeArms ToCommand(IReadOnlyList<Objective> objectives, string? key) => new()
    {
        Key = key,
        Update = Rows(Update, objectives),
        Add = Rows(Add, objectives),
        Disable = RequestLimits.ArmNames(Disable),
        Enable = RequestLimits.ArmNames(Enable),
    };

    private static ValueList<Arm> Rows(JsonInput? rows, IReadOnlyList<Objective> objectives) =>
        rows is null ? ValueList<Arm>.Empty : ArmsJson.Read(RequestLimits.List(rows, ServerLimits.Arms, "arms"), objectives);
}

[Shape("Prefer")]
internal sealed class PreferBody : JsonBody
{
    public ChangePreference ToCommand(string? key) => new() { Preference = SettingsJson.ReadPreference(Source), Key = key };
}

[Shape("Change")]
internal sealed class ChangeBody : JsonBody
{
    public ChangeSetup ToCommand(RunView run, string? key) =>
        ChangeJson.Read(RequestLimits.Change(Source, run.EnabledArms.Count), run.Objectives.Count) with { Key = key };
}
