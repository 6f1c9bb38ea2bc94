namespace ComoMab.Model;

/// <summary>
/// COMO-UCB (Öner, Karakurt, Eryılmaz and Tekin, 2018): after one round for each arm, uniform on the super Pareto
/// front of mean + √((L + 1) ln((t − 1) D^¼) / m). <see cref="Algorithm1"/> has the whole round.
/// </summary>
internal sealed class ComoUcb : IBuiltInPolicy
{
    public string Name => "como-ucb";

    public bool HasOpeningRounds => true;

    public ProvedBy Bound => ProvedBy.Theorem1;

    public Proposal Propose(PolicyView view) =>
        view.UpperBounds(Algorithm1.Exploration(view.MaxArmsPerAction, view.Round, view.ObjectiveCount));
}
