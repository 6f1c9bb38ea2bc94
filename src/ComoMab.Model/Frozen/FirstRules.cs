namespace ComoMab.Model;

/// <summary>
/// The rules of event format 1. A default counts only at expiry, silence counts for good, time never goes back, actions are compiled
/// over all arms that ever were, and events hold a selection as its names.
/// </summary>
internal sealed class FirstRules : SecondRules
{
    public static FirstRules First { get; } = new();

    public override RuleVersions Versions => RuleVersions.First;

    public override int Format => 1;

    public override Rules ForReading => Second;

    public override bool ForgetsSilence => false;

    public override bool ExpiresEarly => false;

    public override bool GivesWayLeast => false;

    public override Rules After(RuleVersions recorded) => recorded == Versions ? this : Second.After(recorded);

    public override IReadOnlyList<double?>? OpenDefaults(Scenario scenario) => null;

    public override bool Remembers(WaitGroup[] waits, bool hasKey, long rounds, TimeSpan? time) => false;

    public override TimeSpan LongestHold(WaitGroup[] waits) => TimeSpan.MaxValue;

    public override EnabledArms ArmsOf(Setup setup) => setup.WholeTable;

    public override Selected Without(Setup setup, IReadOnlyList<string> texts) => Selected.Of(ArmNames.Resolve(setup, texts, "without"));

    public override Selected RecordedWithout(Setup setup, ValueList<string> texts) =>
        Selected.Of(texts.Select(name => setup.IndexOf(name, "without")));
}
