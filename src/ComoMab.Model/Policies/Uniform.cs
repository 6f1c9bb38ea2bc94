namespace ComoMab.Model;

/// <summary>A uniformly drawn feasible action. It learns nothing, and is the floor for comparisons.</summary>
internal sealed class Uniform : IBuiltInPolicy
{
    public string Name => "uniform";

    public Proposal Propose(PolicyView view) => Proposal.AnyAction;
}
