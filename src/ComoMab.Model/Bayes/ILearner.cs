namespace ComoMab.Model;

/// <summary>
/// The reward model that <c>como-bayes</c> decides with. Every figure about arms comes from it, whichever policy made the events.
/// </summary>
internal interface ILearner : IRunModel
{
    bool LearnsContexts { get; }

    /// <summary>The sums that a history records of its contexts; null if it learns none.</summary>
    ContextSums? ContextSums { get; }

    /// <summary>What <see cref="IRewardModel.Predict"/> gives, as of a round.</summary>
    IReadOnlyList<Prediction> Predict(RequestContext context, IReadOnlyList<int> candidates, int objective, long round);

    /// <summary>What may be believed of some arms in one objective, allowing for having picked those that look best.</summary>
    /// <param name="arms">Arms that decisions choose among, by their indices in the run's table.</param>
    /// <param name="objective">The objective's index.</param>
    /// <param name="context">A request's context; empty for the mean over requests.</param>
    /// <param name="now">How many decisions the run has made.</param>
    /// <param name="random">A stream of its own.</param>
    IPosteriors PosteriorsOf(int[] arms, int objective, RequestContext context, long now, SeededRandom random);

    /// <summary>What an objective's rewards say of each arm; null if it keeps no sums by arm.</summary>
    ArmEvidence? EvidenceOf(int objective);

    /// <summary>What an arm earns at a place of a ranking, from 0, as a share of what it earns once it is seen at the first.</summary>
    double ReachOf(int place, int objective) => 1;

    /// <summary>The level that all arms share now. Only its ratios over time mean something.</summary>
    double LevelOf(int objective);

    /// <summary>Whether it takes a missing reward for the worst, since only successes seem to be reported.</summary>
    bool ReadsSilence(int objective);

    /// <summary>A context without the texts that it does not tell apart.</summary>
    RequestContext Known(RequestContext context);
}

/// <summary>
/// What may be believed of the mean scores of some arms in one objective, now. Arms go by their places in the list that it is for.
/// </summary>
internal interface IPosteriors
{
    double MeanOf(int place);

    /// <summary>Whether an arm's rewards that are still under way could be far more than is expected of them.</summary>
    bool IsUnderWay(int place);

    /// <summary>A draw of an arm's mean. Draws of different arms with the same index belong together.</summary>
    /// <param name="place">The arm's place.</param>
    /// <param name="index">The draw's index.</param>
    /// <param name="random">The stream to draw from.</param>
    /// <param name="isCompared">Whether it is to be held against other arms, which may have been played at other times.</param>
    double Draw(int place, int index, SeededRandom random, bool isCompared);
}
