using System.ComponentModel;

namespace ComoMab.Server;

internal sealed class ChangeArmsBody : Body
{
    [Shape("Arms"), Description("New arms.")]
    public JsonInput? Add { get; init; }

    [Shape("ArmNames"), Description("Arms to stop using.")]
    public JsonInput? Disable { get; init; }

    [Shape("ArmNames"), Description("Arms to use again.")]
    public JsonInput? Enable { get; init; }

    public ChangeArms ToCommand(IReadOnlyList<Objective> objectives) => new()
    {
        Add = Rows(Add, objectives),
        Disable = RequestLimits.ArmNames(Disable),
        Enable = RequestLimits.ArmNames(Enable),
    };

    private static ValueList<Arm> Rows(JsonInput? rows, IReadOnlyList<Objective> objectives) =>
        rows is null ? ValueList<Arm>.Empty : ArmsJson.Read(RequestLimits.List(rows, ServerLimits.Arms, "arms"), objectives);
}

[Shape("Prefer")]
internal sealed class PreferBody : Body
{
    public ChangePreference ToCommand() => new() { Preference = SettingsJson.ReadPreference(Source) };
}
