namespace ComoMab.Model;

/// <summary>
/// A policy of three separate parts. A reward model predicts, an exploration turns each prediction into an index, and the run selects
/// an action from the indices: on their front, or as its preference and limits ask.
/// </summary>
public sealed class ModelPolicy : IPolicy
{
    /// <inheritdoc/>
    public required string Name { get; init; }

    /// <inheritdoc/>
    public int Version { get; init; } = 1;

    /// <summary>
    /// Makes a run's model from its scenario; null for the model of <c>como-bayes</c>. A run with a model of your own keeps no snapshots.
    /// </summary>
    public Func<Scenario, IRewardModel>? NewModel { get; init; }

    /// <summary>How it explores. The default is <see cref="Explorations.Thompson"/>.</summary>
    public IExploration Exploration { get; init; } = Explorations.Thompson;

    /// <inheritdoc/>
    public Proposal Propose(PolicyView view)
    {
        ArgumentNullException.ThrowIfNull(view);
        int[] candidates = [.. Enumerable.Range(0, view.PlaceCount).Where(view.IsOpen).Select(view.ArmAt)];
        var predictions = Enumerable.Range(0, view.ObjectiveCount).Select(objective => Predict(view, candidates, objective)).ToList();
        return view.Indices((arm, objective) =>
            Array.BinarySearch(candidates, arm) is >= 0 and var at ? Exploration.IndexOf(predictions[objective][at], arm, view) : 0);
    }

    private IReadOnlyList<Prediction> Predict(PolicyView view, int[] candidates, int objective)
    {
        var predictions = view.Model is OwnModel own
            ? own.Model.Predict(view.Context, candidates, objective)
            : ((ILearner)view.Model!).Predict(view.Context, candidates, objective, view.Round);
        return predictions?.Count == candidates.Length ? predictions : throw Refuse.Invalid(
            $"policy {Refuse.Quote(Name)}, round {view.Round}",
            $"Its model made {predictions?.Count ?? 0} predictions for {candidates.Length} candidates.",
            "Have it make one for each.");
    }
}

/// <summary>Turns what is predicted of an arm into the index by which it is selected.</summary>
public interface IExploration
{
    /// <summary>The finite index of an arm in one objective.</summary>
    /// <param name="prediction">What the model expects of it.</param>
    /// <param name="arm">The arm's index in the run's table.</param>
    /// <param name="view">The round, whose <see cref="PolicyView.RandomFor"/> gives any random numbers.</param>
    double IndexOf(Prediction prediction, int arm, PolicyView view);
}

/// <summary>The usual ways to explore.</summary>
public static class Explorations
{
    /// <summary>A draw from the prediction (Thompson, 1933).</summary>
    public static IExploration Thompson { get; } = new Formula((prediction, arm, view) => prediction.Draw(view.RandomFor(arm)));

    /// <summary>The mean and so many standard deviations. With 0 it is greedy.</summary>
    public static IExploration UpperBound(double deviations) =>
        new Formula((prediction, _, _) => prediction.Mean + (deviations * prediction.Deviation));

    private sealed class Formula(Func<Prediction, int, PolicyView, double> indexOf) : IExploration
    {
        public double IndexOf(Prediction prediction, int arm, PolicyView view) => indexOf(prediction, arm, view);
    }
}
