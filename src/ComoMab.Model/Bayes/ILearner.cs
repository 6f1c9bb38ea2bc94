namespace ComoMab.Model;

/// <summary>
/// The reward model that <c>como-bayes</c> decides with. Every figure about arms comes from it, whichever policy made the events.
/// </summary>
internal interface ILearner : IRunModel, IPooledModel
{
    bool LearnsContexts { get; }

    /// <summary>The sums that a history records of its contexts; null if it learns none.</summary>
    ContextSums? ContextSums { get; }

    /// <summary>A learner that starts from what a table of arms holds after so many rounds.</summary>
    static ILearner For(Setup setup, IEstimates arms, long rounds, bool learnsContexts = true) =>
        new BayesModel(setup, arms, rounds, learnsContexts);

    /// <summary>What <see cref="IRewardModel.Predict"/> gives, as of a round.</summary>
    IReadOnlyList<Prediction> Predict(RequestContext context, IReadOnlyList<int> candidates, int objective, long round);

    /// <summary>What may be believed of some arms in one objective, allowing for having picked those that look best.</summary>
    /// <param name="arms">Arms that decisions choose among, by their indices in the run's table.</param>
    /// <param name="objective">The objective's index.</param>
    /// <param name="context">A request's context; empty for the mean over requests.</param>
    /// <param name="now">How many decisions the run has made.</param>
    /// <param name="random">A stream of its own.</param>
    Posteriors PosteriorsOf(int[] arms, int objective, RequestContext context, long now, SeededRandom random);

    /// <summary>What an objective's rewards say of each arm.</summary>
    ArmEvidence EvidenceOf(int objective);

    /// <summary>Whether it takes a missing reward for the worst, since only successes seem to be reported.</summary>
    bool ReadsSilence(int objective);

    /// <summary>A context without the texts that it does not tell apart.</summary>
    RequestContext Known(RequestContext context);
}
