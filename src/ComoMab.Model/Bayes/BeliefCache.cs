namespace ComoMab.Model;

/// <summary>
/// The arms' posteriors of the last round, each with what it was worked out from. A round changes few of them, and working one out takes
/// far longer than drawing from it. No result depends on it.
/// </summary>
internal sealed class BeliefCache
{
    /// <summary>It is not kept for more arms times objectives.</summary>
    public const int MostCells = 4_096;

    private Population?[] _populations = [];
    private ArmStamp[] _stamps = [];
    private BeliefShape[] _shapes = [];

    /// <summary>
    /// The shape of each playable arm's posterior in each objective, until the next call. One has no deviation if its arm has no scores,
    /// if all scores are equal or if it is lopsided.
    /// </summary>
    public BeliefShape[] ShapesOf(BayesModel model, long round)
    {
        var width = model.Populations.Length;
        var arms = model.PooledArms.Arms.AsSpan(0, model.PooledArms.PlayableCount);
        if (_shapes.Length != arms.Length * width)
        {
            _populations = new Population?[width];
            _stamps = new ArmStamp[arms.Length * width];
            _shapes = new BeliefShape[arms.Length * width];
        }

        for (var objective = 0; objective < width; objective++)
        {
            var population = model.Populations[objective];
            var evidence = model.EvidenceOf(objective);
            var isRefitted = !ReferenceEquals(_populations[objective], population);
            for (int place = 0, cell = objective; place < arms.Length; place++, cell += width)
            {
                if (!evidence.Restamp(arms[place], round, ref _stamps[cell]) || isRefitted)
                {
                    _shapes[cell] = ShapeOf(population, place, evidence.Of(arms[place], round));
                }
            }

            _populations[objective] = population;
        }

        return _shapes;
    }

    private static BeliefShape ShapeOf(Population population, int place, in Estimate seen) =>
        seen.Count > 0 && !population.IsConstant && population.BeliefOf(place, seen) is { IsLopsided: false } belief
            ? belief.Shape
            : default;
}
