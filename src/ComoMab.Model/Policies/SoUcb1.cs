namespace ComoMab.Model;

/// <summary>
/// UCB1 (Auer, Cesa-Bianchi and Fischer, 2002), with every action as an arm of its own: after one round for each, the
/// best mean + √(2 ln(t − 1) / n) in the first objective.
/// </summary>
internal sealed class SoUcb1 : IBuiltInPolicy
{
    public string Name => "so-ucb1";

    public bool HasOpeningRounds => true;

    public bool LearnsActions => true;

    public Proposal Propose(PolicyView view) =>
        view.UpperBounds(2 * PortableMath.Log(Math.Max(view.Round - 1, 1))).ByFirstObjective();
}
