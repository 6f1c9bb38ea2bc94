namespace ComoMab.Model;

/// <summary>Folds a run's events into an answer of its own, such as regret, a curve or a table.</summary>
public interface IProjection
{
    /// <summary>Takes the run's next event.</summary>
    /// <param name="run">The run just before the event, or for the first event just after it. It is valid only during this call.</param>
    /// <param name="happened">The event.</param>
    void Apply(RunView run, RunEvent happened);
}
