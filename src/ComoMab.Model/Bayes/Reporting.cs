namespace ComoMab.Model;

/// <summary>
/// How often each arm's plays are reported, in an objective without a default. An unreported play is missing, and no sign of a bad arm,
/// unless the reports themselves say otherwise.
/// </summary>
internal sealed class Reporting
{
    /// <summary>An arm rests once so many reports, and the logarithm of all, were to be expected of it and none has come.</summary>
    private const double MissedReports = 5;

    /// <summary>Silence is judged on at least so many reports.</summary>
    private const double FewestReports = 10;

    /// <summary>Rates differ beyond chance when their χ² is so many standard deviations above its mean.</summary>
    private const double Errors = 8;

    private PagedRows<Counts> _arms = new(1, default);
    private int _armCount;
    private Totals _all = new() { Lowest = 1 };

    public Reporting Fork()
    {
        var fork = (Reporting)MemberwiseClone();
        fork._arms = _arms.Fork();
        return fork;
    }

    /// <summary>Whether a report has had the worst score, which shows that failures are reported too.</summary>
    public bool HasWorstReport => _all.Lowest <= 0;

    public void GrowTo(int armCount) => _arms.GrowTo(_armCount = armCount);

    /// <summary>Counts a play, or with −1 takes a cancelled one back.</summary>
    public void Play(int arm, int change)
    {
        ref var counts = ref _arms.Writable(arm)[0];
        counts.Plays += change;
        _all.Plays += change;
        _all.PlaysOfHeard += counts.Reports > 0 ? change : 0;
    }

    /// <summary>Takes a report, or its correction.</summary>
    public void Report(in Revision report)
    {
        _all.Lowest = Math.Min(_all.Lowest, report.After);
        _all.Highest = Math.Max(_all.Highest, report.After);
        if (double.IsNaN(report.Before))
        {
            ref var counts = ref _arms.Writable(report.Arm)[0];
            _all.PlaysOfHeard += counts.Reports == 0 ? counts.Plays : 0;
            counts.Reports++;
            _all.Reports++;
            _all.MeanDelay += (report.Now - report.Round - _all.MeanDelay) / Math.Min(_all.Reports, 100);
        }
    }

    /// <summary>How many of an arm's plays have had no report.</summary>
    public double UnreportedOf(int arm) => Math.Max(0, _arms[arm, 0].Plays - _arms[arm, 0].Reports);

    /// <summary>Whether an arm has never reported, though it should have by now. It is tried again as the run's reports grow.</summary>
    public bool Rests(int arm) =>
        _arms[arm, 0] is { Reports: 0, Plays: > MissedReports and var plays }
        && plays * _all.Reports > _all.PlaysOfHeard * (MissedReports + PortableMath.Log(1 + _all.Reports));

    /// <summary>
    /// Whether only successes seem to be reported: most plays stay silent well past the delays seen, no report has had the worst score,
    /// and either all are equal or the arms' rates of reporting differ beyond chance.
    /// </summary>
    public bool IsSilenceTelling(int[] arms, long now)
    {
        var ripeShare = 1 - (4 * _all.MeanDelay / Math.Max(1, now));
        if (HasWorstReport || _all.Reports < FewestReports || !(_all.Reports < ripeShare * _all.Plays / 2))
        {
            return false;
        }

        // An arm that never reports rests, and says nothing of the others. Recent plays, whose reports may be under way, blur each count.
        var rate = _all.Reports / _all.PlaysOfHeard;
        var underWay = 2 * _all.MeanDelay * _all.Plays / Math.Max(1, now) * rate;
        double squares = 0, heard = 0;
        foreach (var arm in arms)
        {
            if (_arms[arm, 0] is { Reports: > 0 } counts && counts.Plays * rate is >= 3 and var expected)
            {
                var excess = Math.Max(0, Math.Abs(counts.Reports - expected) - underWay);
                squares += excess * excess / expected;
                heard++;
            }
        }

        return _all.Lowest == _all.Highest || (heard > 1 && squares > heard + (Errors * Math.Sqrt(2 * heard)));
    }

    public void Write(SnapshotWriter writer)
    {
        writer.Write(_all);
        _arms.Write(writer, _armCount);
    }

    public void Read(SnapshotReader reader)
    {
        _all = reader.Read<Totals>();
        _arms.Read(reader, _armCount);
    }

    private record struct Counts(double Plays, double Reports);

    private record struct Totals(double Plays, double Reports, double PlaysOfHeard, double MeanDelay, double Lowest, double Highest);
}
