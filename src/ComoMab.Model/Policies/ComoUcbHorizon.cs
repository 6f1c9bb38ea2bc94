namespace ComoMab.Model;

/// <summary>
/// COMO-UCB for a known horizon T, from the source of Öner et al. (2018): the radius is
/// √(2 (1 + 2 ln(D |A| T)) / m), where |A| is the number of actions.
/// </summary>
internal sealed class ComoUcbHorizon : IBuiltInPolicy
{
    private const long DefaultHorizon = 100_000;

    public string Name => "como-ucb-horizon";

    public bool HasOpeningRounds => true;

    public ProvedBy Bound => ProvedBy.HorizonTheorem;

    public IReadOnlyList<string> Settings => ["horizon"];

    public PolicySettings Complete(PolicySettings settings, Problem problem) =>
        settings with { Horizon = settings.Horizon ?? DefaultHorizon };

    public Proposal Propose(PolicyView view)
    {
        var logOfRest = PortableMath.Log(view.ObjectiveCount * (double)(view.Settings.Horizon ?? DefaultHorizon));
        return view.UpperBounds(2 * (1 + (2 * (LogOfActionCount(view.Space) + logOfRest))));
    }

    /// <summary>ln |A|. Where paths cannot be counted it takes 2^N, which no set of paths exceeds.</summary>
    private static double LogOfActionCount(ActionSpace space)
    {
        if (space.ActionCount is not { } count)
        {
            return space.ArmCount * PortableMath.Ln2;
        }

        var halvings = (int)Math.Max(0, count.GetBitLength() - 53);
        return PortableMath.Log((double)(count >> halvings)) + (halvings * PortableMath.Ln2);
    }
}
