using System.Globalization;

namespace ComoMab.Projections;

/// <summary>Whether fixing a recommendation's action for all requests loses next to nothing, and the sentences that say why.</summary>
/// <param name="Beliefs">The posterior.</param>
/// <param name="Actions">The recommended actions.</param>
/// <param name="Risks">The risk of each.</param>
/// <param name="Weights">The weights of the sum that they are best in; null if they are a front.</param>
/// <param name="RuledOut">The arms that no rival may have.</param>
internal sealed record Advice(Beliefs Beliefs, IReadOnlyList<Choice> Actions, double[] Risks, double[]? Weights, bool[] RuledOut)
{
    /// <summary>A loss below this share of a typical value is not worth more rounds.</summary>
    private const double SmallLoss = 0.02;

    /// <summary>The answer rests on a history until the run has made a decision for every so many of its rows.</summary>
    private const double LogShare = 10;

    /// <summary>Which limits no action meets by the estimates; null if all are met.</summary>
    public string? MissedLimits { get; init; }

    /// <summary>A sample of the run's requests; empty without contexts.</summary>
    public IReadOnlyList<RequestKind> Requests { get; init; } = [];

    private RunView Run => Beliefs.Run;

    /// <summary>What to do about objectives in which only successes seem to be reported; null if there are none.</summary>
    public static string? OnSilence(RunView run, ILearner learner)
    {
        var silent = run.Objectives.Where((_, j) => learner.ReadsSilence(j)).ToList();
        return silent.Count == 0 ? null
            : $"Most decisions get no report of {Refuse.Some(silent.Select(objective => objective.Name))}, and the reports look like "
                + "successes alone, so the values depend on what silence means. The run ranks the arms as if it meant the worst. "
                + $"If so, change the run with {Change(objective => Refuse.Number(objective.Worst))}. "
                + $"If it means only that nobody measured, change it with {Change(_ => "\"ignore\"")}.";

        // A change replaces all of "feedback", so it repeats what the run has.
        string Change(Func<Objective, string> valueOf)
        {
            var feedback = run.Scenario.Feedback;
            var defaults = run.Objectives.Select((objective, j) => learner.ReadsSilence(j) ? valueOf(objective)
                : feedback.Default?[j] is { } value ? Refuse.Number(value)
                : feedback.Ignores(j) ? "\"ignore\"" : "\"auto\"");
            string[] waits =
                [.. feedback.Waits.Select(wait => wait.Time is { } time ? $"\"{(long)time.TotalMilliseconds}ms\"" : $"{wait.Rounds}")];
            var onWait = waits.Length == 0 ? "" : $"\"wait\": {OneOrList(waits)}, ";
            return "{\"feedback\": {" + onWait + "\"default\": " + OneOrList([.. defaults]) + "}}";
        }

        static string OneOrList(string[] values) => values.Length == 1 ? values[0] : $"[{string.Join(", ", values)}]";
    }

    public (bool IsSettled, string Text) Give()
    {
        if (Actions.Count == 0)
        {
            var lead = Run.IsClosed ? "The run is closed" : "More rounds are needed";
            return (false, $"{lead}: no action has all its arms observed in every objective.");
        }

        var open = Actions.Where((action, index) => Risks[index] > SmallLoss * TypicalValue(action)).Count();
        var onRisk = OnRisk(open);
        return MissedLimits is not null ? (false, $"By the estimates, no action meets {MissedLimits}. This is the nearest.")
            : Run.Setup.IsOpen
                ? (false, "Keep deciding: each request brings its own candidates. This is the best of those that the run has "
                + "chosen, with the columns that they first had.")
            : OnContexts() is { } onContexts ? (false, onContexts)
            : open > 0 ? (false, onRisk)
            : !Run.IsClosed && Enumerable.Range(0, Run.EnabledArms.Count).Any(place => !RuledOut[place] && Beliefs.IsUnderWay(place))
                ? (false, "Rewards are still under way, and could change this. Wait for them.")
            : Run.Counts.PlainLogCount > LogShare * Run.Rounds
                ? (!Run.Counts.IsPlainLogUneven,
                    $"If the log's arms were given to like requests, {char.ToLowerInvariant(onRisk[0])}{onRisk[1..]}"
                    + (Run.Counts.IsPlainLogUneven
                        ? " It has no probabilities, and its arms had very different shares, so only new rounds can tell."
                        : ""))
            : (true, onRisk + OnRivals());
    }

    private static string Figure(double value) =>
        double.Parse(value.ToString("G2", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
            .ToString("0.############", CultureInfo.InvariantCulture);

    private string OnRisk(int open)
    {
        var most = Risks[..Actions.Count].Max();
        var loss = InWords(most) + (Weights is not null || Run.Objectives.Count == 1 ? "" : " in every objective");
        var which = Actions.Count == 1 ? "this one" : open == 0 ? "any of these" : open == Actions.Count ? "each of these"
            : $"{Refuse.Count(open)} of these {Refuse.Count(Actions.Count)}";
        var lead = Run.IsClosed ? "The run is closed" : open > 0 ? "More rounds are worth it" : "More rounds would add little";
        return open > 0
            ? $"{lead}: another action may still beat {which}, by up to {loss}."
            : $"{lead}: it is unlikely that another action beats {which}" + (most == 0 ? "." : $" by more than {loss}.");
    }

    /// <summary>A loss in units of the range, and with one objective also in its own.</summary>
    private string InWords(double loss) => $"{Figure(100 * loss)} % of the range"
        + (Run.Objectives is [var only]
            ? $" ({Figure(loss * only.Width)}{(only.Unit is null ? "" : " " + only.Unit)} in {only.Name})"
            : "");

    /// <summary>Says what choosing for each request gains over the best of the actions; null if that is next to nothing.</summary>
    private string? OnContexts()
    {
        if (!Beliefs.Learner.LearnsContexts)
        {
            return null;
        }

        if (Requests.Count == 0)
        {
            return "Keep deciding: the run has too few requests at hand to tell whether one action suits them all.";
        }

        var weights = Weights ?? [.. Run.Objectives.Select(_ => 1.0)];
        var chooser = Beliefs.Problem.Space.NewChooser();
        var byContext = Requests.Sum(kind =>
            kind.Share * SumOf(chooser.Best(kind.Means, weights, RuledOut, new SeededRandom(0))!.Value.Action, kind.Means));
        var gain = byContext - Actions.Max(action => Requests.Sum(kind => kind.Share * SumOf(action, kind.Means)));
        return gain <= SmallLoss * TypicalValue(Actions[0]) ? null
            : (Run.DecidesByContext ? "Keep deciding: choosing" : $"Change to {BuiltInPolicies.Recommended}: choosing")
                + $" by context earns about {InWords(gain)} more "
                + $"than fixing {(Actions.Count == 1 ? "this action" : "one of these")} for all requests.";

        double SumOf(Choice action, double[] means) => Run.Objectives
            .Select((objective, j) =>
                weights[j] * Beliefs.Problem.ValueOf(action, j, place => means[(place * weights.Length) + j]) / objective.Width)
            .Sum() / weights.Sum();
    }

    /// <summary>
    /// Nobody sees a change in an arm that is not played, so a settled answer says how old its evidence on the rivals is.
    /// </summary>
    private string OnRivals()
    {
        var chosen = Actions.SelectMany(action => action.Arms).ToHashSet();
        var evidence = Beliefs.Learner.EvidenceOf(0);
        var oldest = Enumerable.Range(0, Run.EnabledArms.Count).Where(place => !RuledOut[place] && !chosen.Contains(place))
            .Min(place => evidence?.MeanRoundOf(Run.EnabledArms.ArmAt(place)));
        return !Run.IsLive || Run.IsClosed || Run.Rounds == 0 || oldest is not { } round ? ""
            : $" That holds unless a rival has improved unseen: the evidence on some is {Refuse.Count((long)(Run.Rounds - round))} rounds "
                + "old on average. A uniform holdout keeps it fresh.";
    }

    /// <summary>The size of an action's value, or that of as many average arms if it is larger, in units of the range.</summary>
    private double TypicalValue(Choice action)
    {
        var problem = Beliefs.Problem;
        var step = 1 + (problem.Arms.Count / 100);
        var sizes = problem.Objectives.Select((objective, j) =>
        {
            var average = Enumerable.Range(0, problem.Arms.Count / step).Average(at => Math.Abs(Beliefs.MeanOf(at * step, j)));
            return problem.ValueOf(action, j, place => Math.Max(average, Math.Abs(Beliefs.MeanOf(place, j)))) / objective.Width;
        });
        return Weights is null ? sizes.Min() : sizes.Zip(Weights, (size, weight) => size * weight).Sum() / Weights.Sum();
    }
}
