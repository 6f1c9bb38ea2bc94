namespace ComoMab.Model;

/// <summary>A change in what one arm of one decision counts as having earned in one objective, in the user's units.</summary>
/// <param name="Arm">The arm's index in the run's table.</param>
/// <param name="Objective">The objective's index.</param>
/// <param name="Before">What it counted as until now: a default or a report. NaN for nothing.</param>
/// <param name="After">What it counts as from now on. NaN for nothing, as after a cancellation.</param>
/// <param name="Round">The decision's round.</param>
/// <param name="Now">How many decisions the run has made.</param>
/// <param name="Context">The decision's context.</param>
internal readonly record struct Revision(int Arm, int Objective, double Before, double After, long Round, long Now, RequestContext Context);

/// <summary>
/// What a policy learns beyond each arm's own sums. It is part of a run's state: a pure fold with one owner, whose forks other
/// threads may read. The policy names it, and finds it in its view when it estimates the arms for a request.
/// </summary>
internal interface IRewardModel
{
    /// <summary>Takes a revision, which the table of arms has taken already. Its decision may be older than the model.</summary>
    void Revise(in Revision revision, IEstimates arms);

    /// <summary>Takes a change of the arms, their columns, the ranges or the half-life, after so many rounds.</summary>
    void Change(Setup setup, IEstimates arms, long rounds);

    /// <summary>Takes the run's history, which the table of arms has taken already.</summary>
    void Load(History history, IEstimates arms);

    IRewardModel Fork();

    void Write(SnapshotWriter writer);

    /// <summary>Fills a model that was made for the same set-up.</summary>
    void Read(SnapshotReader reader);
}
