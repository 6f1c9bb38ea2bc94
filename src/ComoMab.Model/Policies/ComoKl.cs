namespace ComoMab.Model;

/// <summary>
/// Uniform on the super Pareto front of the KL-UCB indices (Garivier and Cappé, 2011): for each arm and objective, the
/// largest q with m · kl(mean, q) ≤ ln t. An unseen arm has the best end of the range. It is not in the paper.
/// </summary>
internal sealed class ComoKl : IBuiltInPolicy
{
    private const double Tolerance = 1e-7;
    private const int MostSteps = 50;

    public string Name => "como-kl";

    public Proposal Propose(PolicyView view)
    {
        var logOfRound = PortableMath.Log(view.Round);
        return view.Indices((arm, objective) =>
        {
            var estimate = view.EstimateOf(arm, objective);
            return estimate.Count > 0 ? UpperBound(Math.Clamp(estimate.Mean, 0, 1), logOfRound / estimate.Count) : 1;
        });
    }

    /// <summary>The largest q with kl(p, q) ≤ <paramref name="divergence"/>, for Bernoulli distributions.</summary>
    internal static double UpperBound(double p, double divergence)
    {
        if (p == 1 || divergence == 0)
        {
            return p;
        }

        // kl(p, q) = −H − p ln q − (1 − p) ln(1 − q) is convex and rising in q ≥ p, so Newton's method falls to the
        // root from above. It starts at the least of three upper bounds: without the term in ln q, and from
        // kl ≥ (q − p)² / 2q and kl ≥ (q − p)² / 2(1 − p).
        var target = divergence - (p == 0 ? 0 : (p * PortableMath.Log(p)) + ((1 - p) * PortableMath.Log(1 - p)));
        var q = Math.Min(
            1 - PortableMath.Exp(-target / (1 - p)),
            p + Math.Min(
                divergence + Math.Sqrt(divergence * (divergence + (2 * p))), Math.Sqrt(2 * (1 - p) * divergence)));
        for (var step = 0; step < MostSteps && q < 1 && q > p; step++)
        {
            var excess = -(p * PortableMath.Log(q)) - ((1 - p) * PortableMath.Log(1 - q)) - target;
            var fall = excess * q * (1 - q) / (q - p);
            q -= fall;
            if (fall < Tolerance)
            {
                break;
            }
        }

        return Math.Clamp(q, p, 1);
    }
}
