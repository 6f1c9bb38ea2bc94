namespace ComoMab.Model;

/// <summary>
/// Pareto UCB1 (Drugan and Nowé, 2013), with every action as an arm of its own: after one round for each, uniform on
/// the super Pareto front of mean + √(2 ln((t − 1) (D F)^¼) / n), where F is the size of the true front. An action's
/// reward is not divided by L.
/// </summary>
internal sealed class ParetoUcb1 : IBuiltInPolicy
{
    public string Name => "pareto-ucb1";

    public bool HasOpeningRounds => true;

    public bool LearnsActions => true;

    public IReadOnlyList<string> Settings => ["frontSize"];

    public PolicySettings Complete(PolicySettings settings, Problem problem) => settings with
    {
        FrontSize = settings.FrontSize ?? (long?)problem.Truth?.Front.Size ?? throw Refuse.Invalid(
            $"policy {Refuse.Quote(Name)}",
            "It needs the size of the true front, which is not known here.",
            "Give it in the scenario: {\"name\": \"pareto-ucb1\", \"frontSize\": 9}."),
    };

    public Proposal Propose(PolicyView view)
    {
        var frontSize = view.Settings.FrontSize ?? throw new InvalidOperationException("A run starts with its F.");
        var root = Math.Sqrt(Math.Sqrt(view.ObjectiveCount * (double)frontSize));
        return view.UpperBounds(2 * PortableMath.Log(Math.Max(view.Round - 1, 1) * root));
    }
}
