namespace ComoMab.Model;

/// <summary>
/// Thompson sampling (Thompson, 1933): uniform on the super Pareto front of one draw for each arm and objective, from
/// the Beta distribution with the moments of <see cref="Estimate.Belief"/>. For 0/1 rewards that is the usual
/// posterior, so a run of zeros is not taken for certainty; for rewards that spread little it is far sharper. It is
/// not in the paper.
/// </summary>
internal sealed class ComoTs : IBuiltInPolicy
{
    public string Name => "como-ts";

    public Proposal Propose(PolicyView view) => view.Indices((arm, objective) =>
    {
        var (mean, variance) = view.EstimateOf(arm, objective).Belief();
        var concentration = (mean * (1 - mean) / variance) - 1;

        // The made-up observations keep both shapes at 1 or more, but for rounding.
        return view.RandomFor(arm).NextBeta(Math.Max(1, mean * concentration), Math.Max(1, (1 - mean) * concentration));
    });
}
