namespace ComoMab.Projections;

/// <summary>
/// Averages runs of the same length. Sums of doubles depend on their order, so the caller fixes that.
/// </summary>
internal sealed class CurveTally(FrontSlots slots)
{
    private const int FirstReward = 3;

    private readonly List<(long Round, Moments[] Figures)> _points = [];
    private readonly Moments[] _plays = new Moments[slots.Count];

    public IReadOnlyList<CurvePoint> Curve => _points.Select(point => new CurvePoint
    {
        Round = point.Round,
        Regret = point.Figures[0].Spread,
        FrontShare = point.Figures[1].Spread,
        Fairness = point.Figures[2].Spread,
        MeanReward = [.. point.Figures.Skip(FirstReward).Select(figure => figure.Spread)],
    }).ToValueList();

    /// <summary>For each of the front's slots, its share of the rounds on the front.</summary>
    public IReadOnlyList<Spread?> FrontPlays => _plays.Select(slot => slot.Spread).ToValueList();

    public void Add(RecordedRun run)
    {
        foreach (var (index, reading) in run.Readings.Index())
        {
            double?[] figures = [reading.Regret, reading.FrontShare, reading.Fairness, .. reading.MeanReward];
            if (index == _points.Count)
            {
                _points.Add((reading.Round, new Moments[figures.Length]));
            }

            for (var figure = 0; figure < figures.Length; figure++)
            {
                _points[index].Figures[figure].Add(figures[figure]);
            }
        }

        foreach (var (slot, share) in (run.Projection.Tally is { } tally ? slots.SharesIn(tally) : []).Index())
        {
            _plays[slot].Add(share);
        }
    }
}
