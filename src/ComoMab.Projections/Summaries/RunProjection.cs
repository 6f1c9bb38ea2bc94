using Microsoft.FSharp.Core;

namespace ComoMab.Projections;

/// <summary>Summarises a run from its events alone.</summary>
public static class Summaries
{
    /// <summary>The summary of a run's events, from its first.</summary>
    public static FSharpResult<RunSummary, Refusal> Of(IEnumerable<RunEvent> events)
    {
        ArgumentNullException.ThrowIfNull(events);
        return Results.Catch(() =>
        {
            RunProjection? projection = null;
            foreach (var happened in events)
            {
                projection?.Evolve(happened);
                projection ??= RunProjection.Of(Decider.Default.Open(happened));
            }

            return projection?.Summarise(head: null)
                ?? throw Refuse.Invalid("events", "There are none.", "Give a run's events from its first.");
        });
    }
}

/// <summary>A run's state together with the tally of its regret, folded by one owner.</summary>
/// <param name="Run">The state.</param>
/// <param name="Tally">Null for a live run, and where regret is not wanted.</param>
internal sealed record RunProjection(Workspace Run, RegretTally? Tally)
{
    public static RunProjection Of(Workspace started) =>
        new(started, started.IsLive ? null : new RegretTally(started.Problem));

    public RunProjection Fork() => new(Run.Fork(), Tally?.Fork());

    public void Evolve(RunEvent happened)
    {
        Run.Evolve(happened);
        if (happened is ActionSelected selected)
        {
            Tally?.Play(selected.Action);
        }
    }

    public RunSummary Summarise(string? head)
    {
        var notes = new List<string>();
        var tally = Tally is { IsKnown: true } ? Tally : null;
        var fairness = tally?.Fairness;
        if (tally is null)
        {
            notes.Add("Regret, its bound, front share and fairness are unknown, since "
                + (Run.IsLive ? "a live run has no true means."
                    : Run.Problem.Truth is null ? "the true means are." : "the true front is too large to compute."));
        }
        else if (fairness is null)
        {
            notes.Add("Fairness is unknown, since "
                + (tally.FrontRounds == 0 ? "no round was on the front." : "the true front is too large to count."));
        }

        var learned = LearnedFronts.Of(Run, Run.Disabled);
        if (learned is null)
        {
            notes.Add("The learned front is too large to compute.");
        }

        return new RunSummary
        {
            Run = Run.Started.Run,
            Policy = Run.Started.Scenario.Policy.Name,
            Seed = Run.Started.Seed,
            Live = Run.IsLive,
            Rounds = Run.Rounds,
            Pending = Run.Ledger.PendingCount,
            Regret = tally?.Regret,
            RegretBound = tally is null ? null : ProvedBound.Of(Run, notes),
            FrontShare = tally?.FrontShare,
            Fairness = fairness,
            MeanReward = MeanReward(),
            WeightedRounds = Run.WeightedRounds,
            Head = head,
            Objectives = Run.Problem.Objectives,
            Arms = [.. Enumerable.Range(0, Run.Problem.Arms.Count).Select(SummariseArm)],
            UnusedArms = [.. Run.Problem.UnusedArms],
            LearnedFront = learned?.Points.Select(point => TradeOff.Of(Run.Problem, point, point.Example))
                .ToValueList(),
            Notes = notes,
        };
    }

    public IReadOnlyList<double?> MeanReward() =>
        [.. Run.Earnings.Select(e => e.Count > 0 ? e.Sum / e.Count : (double?)null)];

    private ArmSummary SummariseArm(int arm)
    {
        var cells = Run.Problem.Objectives.Select((_, objective) => Run.Arms[arm, objective]).ToList();
        return new ArmSummary
        {
            Name = Run.Problem.Arms[arm].Name,
            Count = cells.Max(cell => cell.Count),
            Mean = [.. cells.Select(cell => cell.Mean)],
            Disabled = Run.IsDisabled(arm),
        };
    }
}
