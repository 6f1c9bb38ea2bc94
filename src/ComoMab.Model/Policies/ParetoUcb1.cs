namespace ComoMab.Model;

/// <summary>
/// Pareto UCB1 (Drugan and Nowé, 2013), with every action as an arm of its own: after one round for each, uniform on
/// the super Pareto front of mean + √(2 ln((t − 1) (D F)^¼) / n), where F is the size of the true front. An action's
/// reward is not divided by L.
/// </summary>
internal sealed class ParetoUcb1 : IPolicy
{
    public const string Id = "pareto-ucb1";

    public string Name => Id;

    public bool HasOpeningRounds => true;

    public Proposal Propose(PolicyView view)
    {
        var frontSize = view.Settings.FrontSize ?? throw new InvalidOperationException("A run starts with its F.");
        var root = Math.Sqrt(Math.Sqrt(view.ObjectiveCount * (double)frontSize));
        return view.UpperBounds(2 * PortableMath.Log(Math.Max(view.Round - 1, 1) * root));
    }
}
