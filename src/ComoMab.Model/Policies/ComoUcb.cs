namespace ComoMab.Model;

/// <summary>
/// COMO-UCB (Öner, Karakurt, Eryılmaz and Tekin, 2018): after one round for each arm, uniform on the super Pareto
/// front of mean + √((L + 1) ln((t − 1) D^¼) / m). Indices are not clipped, since clipping at 1 makes ties.
/// </summary>
internal sealed class ComoUcb : IPolicy
{
    public const string Id = "como-ucb";

    public string Name => Id;

    public bool HasOpeningRounds => true;

    // A history can spare a run its opening rounds, so t − 1 is held at 1 or more.
    public Proposal Propose(PolicyView view) => view.UpperBounds(
        (view.MaxArmsPerAction + 1)
        * PortableMath.Log(Math.Max(view.Round - 1, 1) * Math.Sqrt(Math.Sqrt(view.ObjectiveCount))));
}
