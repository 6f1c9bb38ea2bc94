namespace ComoMab.Model;

/// <summary>
/// Learning with Linear Rewards (Gai, Krishnamachari and Jain, 2012): after one round for each arm, the action with
/// the best sum of mean + √((L + 1) ln t / m) in the first objective.
/// </summary>
internal sealed class Llr : IBuiltInPolicy
{
    public string Name => "llr";

    public bool HasOpeningRounds => true;

    public Proposal Propose(PolicyView view) =>
        view.UpperBounds((view.MaxArmsPerAction + 1) * PortableMath.Log(view.Round)).ByFirstObjective();
}
