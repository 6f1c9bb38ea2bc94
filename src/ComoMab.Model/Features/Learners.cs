namespace ComoMab.Model;

/// <summary>Picks the learner that suits a run.</summary>
internal static class Learners
{
    /// <summary>A learner that starts from what a table of arms holds after so many rounds.</summary>
    public static ILearner For(Setup setup, IEstimates arms, long rounds, bool learnsContexts = true) =>
        setup.LearnsFeatures && (learnsContexts || setup.IsByRequest)
            ? new FeatureModel(setup, arms, rounds)
            : new BayesModel(setup, arms, rounds, learnsContexts);

    /// <summary>One that starts from a table in the same way, for arms that a request brings.</summary>
    public static IRequestModel ByRequest(Setup setup, IEstimates arms, long rounds) => new FeatureModel(setup, arms, rounds);
}
