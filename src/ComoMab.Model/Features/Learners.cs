namespace ComoMab.Model;

/// <summary>Picks the learner that suits a run.</summary>
internal static class Learners
{
    /// <summary>A learner passes on what it expects in so many of the latest requests, in at most so many lessons.</summary>
    private const int MostRequests = 1_000, MostLessons = 30_000;

    /// <summary>A learner that starts from what a table of arms holds after so many rounds.</summary>
    public static ILearner For(Setup setup, IEstimates arms, long rounds, bool learnsContexts = true, Lesson[]? lessons = null) =>
        setup.LearnsFeatures && (learnsContexts || setup.IsByRequest)
            ? new FeatureModel(setup, arms, rounds, lessons)
            : new BayesModel(setup, arms, rounds, learnsContexts, lessons);

    /// <summary>One that starts from a table in the same way, for arms that a request brings.</summary>
    public static IRequestModel ByRequest(Setup setup, IEstimates arms, long rounds) => new FeatureModel(setup, arms, rounds);

    /// <summary>The learner that takes over from one of the other kind, with what that has learned of contexts.</summary>
    public static ILearner After(ILearner? old, Setup setup, IEstimates arms, long rounds, ILedger ledger)
    {
        var observed = Enumerable.Range(0, old?.LearnsContexts == true ? arms.RowCount : 0)
            .Where(arm => !setup.IsDisabled(arm) && setup.Objectives.Where((_, j) => arms[arm, j].Count > 0).Any()).ToList();
        var requests = Enumerable.Range(0, (int)Math.Min(MostRequests, rounds))
            .Select(age => ledger.Find(rounds - age)?.Selected.Context).OfType<RequestContext>().Where(context => context.Count > 0)
            .Take(MostLessons / Math.Max(1, observed.Count * setup.Objectives.Count)).ToList();
        var lessons =
            from context in observed.Count > 0 ? requests : []
            from objective in Enumerable.Range(0, setup.Objectives.Count)
            from expected in observed.Zip(old!.Predict(context, observed, objective, rounds + 1))
            where arms[expected.First, objective].Count > 0
            let weight = arms.EstimateOf(expected.First, objective, rounds).Count / requests.Count
            where weight > ArmSums.LeastWeight
            select new Lesson(expected.First, objective, context, expected.Second.Mean, weight == 1 ? Math.BitIncrement(1) : weight);
        return For(setup, arms, rounds, lessons: [.. lessons]);
    }
}
