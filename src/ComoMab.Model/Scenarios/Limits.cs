namespace ComoMab.Model;

/// <summary>The stated limits of the core. docs/limits.md lists them.</summary>
internal static class Limits
{
    public const int Arms = 1_000_000;
    public const int Objectives = 16;

    /// <summary>The most characters in the name of an arm or an objective, and in a decision key.</summary>
    public const int NameLength = 256;

    /// <summary>A simulation's longest delay, in rounds.</summary>
    public const int Delay = 199_999;

    /// <summary>The pending decisions at which the oldest expire early.</summary>
    public const int OpenDecisions = 2_000_000;

    /// <summary>The same for their rewards, context values and named arms in all, so that large decisions fit in memory too.</summary>
    public const long OpenValues = 50_000_000;

    public const int Candidates = 1_000;

    /// <summary>From so many arms on, a candidate takes the place of one that no remembered decision has.</summary>
    public const int KeptCandidates = 50_000;

    /// <summary>From so many on, the oldest decisions give up their arms early.</summary>
    public const int HeldCandidates = 500_000;

    public const int DecisionsAtOnce = 10_000;

    /// <summary>How many changes' keys are remembered.</summary>
    public const int RememberedChanges = 10_000;

    /// <summary>For how many rounds at least the key and the rewards of a settled decision are remembered.</summary>
    public const int RememberedRounds = 10_000;

    /// <summary>The most actions for the policies and true means that need a list of them.</summary>
    public const int ListedActions = 100_000;

    public const int UsersPerRound = 10_000;

    /// <summary>The most columns of an arm, beside its name and its means.</summary>
    public const int Columns = 100;

    /// <summary>The largest size of a range's end or of a setting. Its inverse is the smallest.</summary>
    public const double Magnitude = 1e100;

    /// <summary>The most past observations of an arm, and the longest wait in rounds.</summary>
    public const long Count = 1_000_000_000_000_000;

    public const int WaitDays = 3_650;

    public static void CheckArmCount(long count, string place)
    {
        if (count > Arms)
        {
            throw Refuse.TooLarge(place, $"There are more than the limit of {Refuse.Count(Arms)} arms.", "Give fewer.");
        }
    }
}
