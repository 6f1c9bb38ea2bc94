namespace ComoMab.Model;

/// <summary>
/// Those of a run's rules that have changed between releases, as they are today. A run's rules are picked once, from the versions
/// that it records. Released ones that were replaced override these members, in the folder <c>Frozen</c>.
/// </summary>
internal class Rules
{
    private static readonly TimeSpan s_leastHold = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan s_longestHold = TimeSpan.FromHours(2);

    public static Rules Newest { get; } = new();

    public virtual RuleVersions Versions => RuleVersions.Newest;

    /// <summary>The event format in which a run with these rules starts.</summary>
    public virtual int Format => 3;

    /// <summary>The rules by which a live run's figures are read, where its own would mislead.</summary>
    public virtual Rules ForReading => this;

    /// <summary>Without a stated wait, a decision stays open until both of these have passed.</summary>
    public virtual Wait UsualWait { get; } = new() { Rounds = 100_000, Time = TimeSpan.FromDays(1) };

    /// <summary>Whether a missing reward without a default may count as the worst, once the reports show that it means that.</summary>
    public virtual bool ReadsSilence => true;

    /// <summary>Whether an unreported play stops counting against an unobserved arm when it expires.</summary>
    public virtual bool ForgetsSilence => true;

    /// <summary>Whether the oldest decisions expire early when too many are open.</summary>
    public virtual bool ExpiresEarly => true;

    /// <summary>Whether limits on arms that leave no action give way as little as they can, where otherwise all are set aside.</summary>
    public virtual bool GivesWayLeast => true;

    /// <summary>The rules after an event that records some versions.</summary>
    public virtual Rules After(RuleVersions recorded) => recorded == Versions ? this : throw Refuse.BadEvent(
        "Its rules are unknown, or older than the run's.");

    /// <summary>What the missing rewards of an open decision count as.</summary>
    public virtual IReadOnlyList<double?>? OpenDefaults(Scenario scenario) => scenario.Feedback.Default;

    /// <summary>Whether a settled decision of some age is still remembered while there is room, for its retries and corrections.</summary>
    public virtual bool Remembers(WaitGroup[] waits, bool hasKey, long rounds, TimeSpan? time) =>
        (hasKey && time >= TimeSpan.Zero && time < UsualWait.Time) || Array.Exists(waits, group => group.IsStatedAndUnderWay(rounds, time));

    /// <summary>
    /// By how much a time may be before the last event's and still be held at that, since servers' clocks differ a little. One that is
    /// further back is taken as it is: the clock was wrong before, and holding would stop expiry until it came true.
    /// </summary>
    public virtual TimeSpan LongestHold(WaitGroup[] waits) => TimeSpan.FromTicks(
        Math.Clamp(10 * waits.Min(group => group.Wait.Time?.Ticks) ?? long.MaxValue, s_leastHold.Ticks, s_longestHold.Ticks));

    /// <summary>The arms over which decisions are compiled.</summary>
    public virtual EnabledArms ArmsOf(Setup setup) => setup.EnabledArms;

    /// <summary>What a request's <c>without</c> means, in the form in which it is recorded.</summary>
    public virtual Selected Without(Setup setup, IReadOnlyList<string> texts) => ArmNames.ForDecision(setup, texts, "without");

    /// <summary>
    /// A recorded <c>without</c>. It stays as written, so that verification sees any that the rules would write otherwise.
    /// </summary>
    public virtual Selected RecordedWithout(Setup setup, ValueList<string> texts) => Without(setup, texts) with { Texts = texts };
}
