namespace ComoMab.Model;

/// <summary>The rules of event format 2. The usual wait is in rounds alone, and silence never means anything.</summary>
internal class SecondRules : Rules
{
    public static SecondRules Second { get; } = new();

    public override RuleVersions Versions { get; } = new() { Feedback = 2, Clock = 2, Catalogue = 2, Limits = 2 };

    public override int Format => 2;

    public override Wait UsualWait { get; } = new() { Rounds = 100_000 };

    public override bool ReadsSilence => false;

    public override Rules After(RuleVersions recorded) => recorded == Versions ? this : Newest.After(recorded);

    public override bool Remembers(WaitGroup[] waits, bool hasKey, long rounds, TimeSpan? time) =>
        Array.Exists(waits, group => group.IsStatedAndUnderWay(rounds, time));
}
