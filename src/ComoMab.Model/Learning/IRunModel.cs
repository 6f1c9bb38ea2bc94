namespace ComoMab.Model;

/// <summary>An <see cref="ArmOutcome"/> as the fold passes it on, with NaN for no score.</summary>
/// <param name="Arm">The arm's index in the run's table.</param>
/// <param name="Objective">The objective's index.</param>
/// <param name="Before">The score that it counted as until now: a default or a report.</param>
/// <param name="After">The score that it counts as from now on.</param>
/// <param name="Round">The decision's round.</param>
/// <param name="Now">How many decisions the run has made.</param>
/// <param name="Context">The decision's context.</param>
internal readonly record struct Revision(int Arm, int Objective, double Before, double After, long Round, long Now, RequestContext Context);

/// <summary>A reward model as a run's state holds it: a pure fold with one owner, whose forks other threads may read.</summary>
internal interface IRunModel
{
    /// <summary>Takes a decision, before any of its revisions.</summary>
    void Open(LedgerEntry decision, ILedger ledger)
    {
    }

    /// <summary>Takes a settled decision that is about to leave the ledger.</summary>
    void Forget(LedgerEntry decision, long now)
    {
    }

    /// <summary>Takes what is new of a decision, after its revisions: reports, corrections, an expiry or its cancellation.</summary>
    void Update(LedgerEntry before, LedgerEntry after, long now)
    {
    }

    /// <summary>Takes a revision, which the table of arms has taken already. Its decision may be older than the model.</summary>
    void Revise(in Revision revision, IEstimates arms);

    /// <summary>Takes a change of the arms, their columns, the ranges, the defaults or the half-life, after so many rounds.</summary>
    void Change(Setup setup, IEstimates arms, long rounds);

    /// <summary>Takes the run's history, which the table of arms has taken already.</summary>
    void Load(History history, Setup setup, IEstimates arms);

    IRunModel Fork();

    void Write(SnapshotWriter writer);

    /// <summary>Fills a model that was made for the same set-up.</summary>
    void Read(SnapshotReader reader);
}
