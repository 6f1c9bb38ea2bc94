namespace ComoMab.App;

/// <summary>
/// A comparison under way: the problem that its runs share, a tally for each policy, and the progress.
/// </summary>
internal sealed class Contest
{
    private readonly Lock _progressGate = new();
    private readonly Decider _decider;
    private readonly Scenario _scenario;
    private readonly FrontSlots _slots;
    private long _done;

    /// <summary>Checks the request, and works out the true front before any run has to wait for it.</summary>
    public Contest(Decider decider, Scenario scenario, ComparisonOptions options)
    {
        options.Check();
        var names = (options.Policies ?? decider.PolicyNames).Distinct().Select(name => decider.Policies.Newest(name).Name)
            .ToList();
        _decider = decider;
        _scenario = scenario;
        Options = options;
        Problem = Starting.Simulated(decider.Registry, scenario);

        // What is wrong with the actions is wrong for every policy, and must not look like a reason to leave one out.
        _ = Problem.Space;
        _slots = FrontSlots.Of(Problem, options.Rounds);
        Tallies = [.. names.Select(name => new PolicyTally(name, _slots, options.Keep))];
        foreach (var tally in Tallies)
        {
            if (Results.Catch(() => Begin(tally, 0)) is { IsError: true } refused)
            {
                tally.LeaveOut(-1, refused.ErrorValue);
            }
        }
    }

    public ComparisonOptions Options { get; }

    public Problem Problem { get; }

    public IReadOnlyList<PolicyTally> Tallies { get; }

    /// <summary>Seed by seed, so that slow and quick policies mix and the cores end at about the same time.</summary>
    public IEnumerable<(PolicyTally Tally, int Index)> Entries =>
        Enumerable.Range(0, Options.Runs).SelectMany(index => Tallies.Select(tally => (tally, index)));

    public StartRun StartOf(PolicyTally tally, int index) => new()
    {
        Run = KeptIds.Of(Options.IdPrefix ?? _scenario.Name ?? "scenario", tally.Policy, Options.Seed + (ulong)index),
        Scenario = _scenario.WithPolicy(tally.Policy),
        Seed = Options.Seed + (ulong)index,
        Problem = Problem,
    };

    public Beginning Begin(PolicyTally tally, int index) => Starting.Decide(_decider.Registry, StartOf(tally, index));

    /// <summary>Takes the rounds that one run has played, and adds them to the progress of all.</summary>
    public IProgress<long> NewProgress() => new RunProgress(this);

    public Comparison Finish()
    {
        var ran = Tallies.Where(tally => tally.Refusal is null).ToList();
        var leftOut = Tallies.Except(ran).Select(
            t => new LeftOutPolicy { Policy = t.Policy, Reason = t.Refusal!.Problem });
        return ran.Count > 0
            ? new Comparison(
                ran.Select(t => t.Result()), leftOut, new Evidence(_slots, [.. ran.Select(t => t.Evidence)]))
            : throw new RefusalException(Tallies[0].Refusal!);
    }

    private sealed class RunProgress(Contest contest) : IProgress<long>
    {
        private long _reported;

        public void Report(long value)
        {
            lock (contest._progressGate)
            {
                contest._done = contest._done + value - _reported;
                _reported = value;
                contest.Options.Progress?.Report(contest._done);
            }
        }
    }
}
