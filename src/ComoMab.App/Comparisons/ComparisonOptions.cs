namespace ComoMab.App;

/// <summary>How to compare policies on a scenario.</summary>
public sealed record ComparisonOptions
{
    internal const int MostRuns = 10_000;

    /// <summary>The policies by name; null for all that the service knows, registered ones included.</summary>
    public IReadOnlyList<string>? Policies { get; init => field = value?.ToValueList(); }

    /// <summary>How many runs each policy gets, from 1 to 10,000.</summary>
    public int Runs { get; init; } = 5;

    /// <summary>The length of each run.</summary>
    public long Rounds { get; init; } = 10_000;

    /// <summary>The seed of each policy's first run. The others take the seeds that follow it.</summary>
    public ulong Seed { get; init; }

    /// <summary>
    /// The most runs to play at once; by default, and at most, one for each core. No figure depends on it.
    /// </summary>
    public int Threads { get; init; } = int.MaxValue;

    /// <summary>
    /// Whether to store the runs, as <c>PREFIX-POLICY-SEED</c>. Those that are stored already are continued.
    /// </summary>
    public bool Keep { get; init; }

    /// <summary>What the IDs of kept runs begin with; null for the scenario's name.</summary>
    public string? IdPrefix { get; init; }

    /// <summary>Is told, now and then, how many of the policies × runs × rounds are done.</summary>
    public IProgress<long>? Progress { get; init; }

    internal void Check()
    {
        const string FromOne = "Give a whole number from 1.";
        var wrong = Rounds < 1 ? Refuse.Invalid("rounds", $"It is {Refuse.Count(Rounds)}.", FromOne)
            : Threads < 1 ? Refuse.Invalid("threads", $"It is {Refuse.Count(Threads)}.", FromOne)
            : Runs is < 1 or > MostRuns ? Refuse.Invalid(
                "runs", $"It is {Refuse.Count(Runs)}.", $"Give a whole number from 1 to {Refuse.Count(MostRuns)}.")
            : Seed > ulong.MaxValue - (ulong)(Runs - 1) ? Refuse.Invalid(
                "seed", $"The seeds of {Runs} runs from {Seed} would pass {ulong.MaxValue}.", "Give a smaller one.")
            : Policies is { Count: 0 } ? Refuse.Invalid("policies", "None is named.", "Name one or more.")
            : null;
        if (wrong is not null)
        {
            throw wrong;
        }
    }
}
