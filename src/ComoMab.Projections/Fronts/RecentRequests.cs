namespace ComoMab.Projections;

/// <summary>A kind of request, and what each enabled arm is expected to earn in it.</summary>
/// <param name="Means">The estimates as the engine takes them: in the user's units, negated where less is better.</param>
/// <param name="Share">Its share of all requests.</param>
internal sealed record RequestKind(double[] Means, double Share)
{
    public RequestContext Context { get; init; } = RequestContext.Empty;
}

/// <summary>A sample of the requests that a run gets: its latest ones, or in a simulation its cases.</summary>
internal static class RecentRequests
{
    /// <summary>So many requests are counted, of which at most so many kinds and estimates are worked out.</summary>
    private const int MostCounted = 2_000, MostKinds = 200, MostEstimates = 200_000;

    /// <summary>The kinds of request; none if the run learns no contexts, or none is at hand.</summary>
    /// <param name="beliefs">The posterior for the context that is asked about.</param>
    /// <param name="asked">That context. Unless it is empty it comes first, with the share 0 if no request had it.</param>
    public static List<RequestKind> Of(Beliefs beliefs, RequestContext asked)
    {
        var run = beliefs.Run;
        var learner = beliefs.Learner;
        var mostKinds = Math.Clamp(MostEstimates / Math.Max(1, beliefs.Means.Length), 4, MostKinds);
        var counts = new OrderedDictionary<RequestContext, int>();
        if (asked.Count > 0)
        {
            counts[learner.Known(asked)] = 0;
        }

        foreach (var context in learner.LearnsContexts
            ? ContextsOf(run).Select(learner.Known).TakeWhile(_ => counts.Count < mostKinds)
            : [])
        {
            counts[context] = counts.GetValueOrDefault(context) + 1;
        }

        double total = counts.Values.Sum();
        int[] arms = [.. Enumerable.Range(0, run.EnabledArms.Count).Select(run.EnabledArms.ArmAt)];
        return total == 0 ? [] : [.. counts.Select((kind, index) =>
            new RequestKind(index == 0 && asked.Count > 0 ? beliefs.Means : MeansIn(kind.Key), kind.Value / total)
            {
                Context = kind.Key,
            })];

        double[] MeansIn(RequestContext context)
        {
            var means = new double[beliefs.Means.Length];
            foreach (var (j, objective) in run.Objectives.Index())
            {
                // Only a posterior splits what a whole action earns into parts that add up.
                var scores = objective.IsPerAction
                    ? Enumerable.Range(0, arms.Length)
                        .Select(learner.PosteriorsOf(arms, j, context, run.Rounds, new SeededRandom(0)).MeanOf)
                    : learner.Predict(context, arms, j, run.Rounds + 1).Select(prediction => prediction.Mean);
                foreach (var (place, score) in scores.Index())
                {
                    means[(place * run.Objectives.Count) + j] = objective.Sign * objective.FromScore(score);
                }
            }

            return means;
        }
    }

    private static IEnumerable<RequestContext> ContextsOf(RunView run) =>
        !run.IsLive && run.Setup.WholeTable.Problem.Scenario.Environment is CaseRewards { Contexts: { } cases }
            ? Enumerable.Range(0, MostCounted).Select(index => cases[(int)(index * 7_919L % cases.Count)])
            : Enumerable.Range(0, (int)Math.Min(MostCounted, run.Rounds)).Select(age => run.Ledger.Find(run.Rounds - age)?.Selected.Context)
                .OfType<RequestContext>();
}
