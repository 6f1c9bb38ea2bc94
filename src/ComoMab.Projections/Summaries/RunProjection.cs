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
            var tally = new RegretTally();
            var state = Decider.Default.Fold(RunState.Initial, events, tally);
            return state.View is not null ? RunProjection.Of(state, tally).Summarise(head: null)
                : throw Refuse.Invalid("events", "There are none.", "Give a run's events from its first.");
        });
    }
}

/// <summary>A run's state together with the tally of its regret. Nobody changes either.</summary>
/// <param name="State">The state.</param>
/// <param name="Tally">Null for a live run, and where regret is not wanted.</param>
internal sealed record RunProjection(RunState State, RegretTally? Tally)
{
    public RunView Run => State.Run;

    public static RunProjection Of(RunState state, RegretTally? tally) => new(state, state.Run.IsLive ? null : tally);

    public static IReadOnlyList<double?> MeanReward(RunView run) =>
        [.. run.Earnings.ToArray().Select(e => e.Count > 0 ? e.Sum / e.Count : (double?)null)];

    public RunSummary Summarise(string? head)
    {
        var run = Run;
        var problem = Run.EnabledArms.Problem;
        var notes = new List<string>();
        var tally = Tally is { IsKnown: true } ? Tally : null;
        var fairness = tally?.Fairness;
        if (tally is null && !run.IsLive)
        {
            notes.Add("Regret, its bound, front share and fairness are unknown, since "
                + (problem.Truth is null ? "the true means are." : "the true front is too large to compute."));
        }
        else if (tally is { Fairness: null, IsByCase: false })
        {
            notes.Add("Fairness is unknown, since "
                + (tally.FrontRounds == 0 ? "no round was on the front." : "the true front is too large to count."));
        }

        var beliefs = new Beliefs(run, RequestContext.Empty);
        var learned = LearnedFronts.Of(beliefs, run.EnabledArms.Disabled);
        if (learned is null)
        {
            notes.Add("The learned front is too large to compute.");
        }

        var health = RunHealth.Of(run);
        var limits = MeanLimit.AllOf(run);
        return new RunSummary
        {
            Run = run.Started.Run,
            Policy = run.Scenario.Policy.Name,
            Seed = run.Started.Seed,
            Live = run.IsLive,
            Closed = run.IsClosed,
            Rules = run.Rules,
            Rounds = run.Rounds,
            Pending = run.Pending,
            Expired = run.Counts.Expired,
            ExpiredEarly = run.Counts.ExpiredEarly,
            Corrected = run.Counts.Corrected,
            Clamped = run.Counts.Clamped,
            Regret = tally?.Regret,
            RegretBound = tally is null ? null : ProvedBound.Of(run, notes),
            FrontShare = tally?.FrontShare,
            Fairness = fairness,
            MeanReward = MeanReward(run),
            MeanLimits = limits,
            Lift = Lift.AllOf(run),
            Drifted = health.Drifted,
            ReportsStopped = health.ReportsStopped,
            WeightedRounds = run.Counts.WeightedRounds,
            Head = head,
            SetupVersion = run.SetupVersion,
            Objectives = run.Objectives,
            Arms = [.. Enumerable.Range(0, run.Arms.Count).Select(SummariseArm)],
            UnusedArms = [.. problem.UnusedArms],
            LearnedFront = learned?.Select(point => TradeOff.Learned(beliefs, point)).ToValueList(),
            Notes = [.. notes, .. FrontNotices.Of(run), .. RunNotices.Of(run, health, limits)],
        };
    }

    private ArmSummary SummariseArm(int arm)
    {
        var cells = Run.Objectives.Select((_, objective) => Run.Estimates[arm, objective]).ToList();
        return new ArmSummary
        {
            Name = Run.Arms[arm].Name,
            Count = cells.Max(cell => cell.Count),
            Mean = [.. cells.Select(cell => cell.Mean)],
            Disabled = Run.IsDisabled(arm),
        };
    }
}
