namespace ComoMab.Model;

/// <summary>The running counts of a run, and the positions of the events that a repeat gets as its receipt.</summary>
internal struct RunCounts
{
    public long Events;
    public long Rounds;
    public long WeightedRounds;
    public long HoldoutRounds;
    public long Cancelled;

    /// <summary>The most arms that a decision has had.</summary>
    public long LongestAction;

    /// <summary>Decisions that settled with a reward missing, and those of them whose wait was cut short.</summary>
    public long Expired, ExpiredEarly;

    /// <summary>Values that were corrected, and values that were held within their range.</summary>
    public long Corrected, Clamped;

    /// <summary>How often the clock went back, and how many decisions the run had made the last time.</summary>
    public long ClockSteps, RoundsAtClockStep;

    /// <summary>The positions of the last changes.</summary>
    public long ArmsChangedAt, PreferenceChangedAt, SetupChangedAt, ClosedAt;
    public bool HasHistory;

    /// <summary>Of a history from a file without probabilities: its observations, and whether its arms had very different shares.</summary>
    public long PlainLogCount;
    public bool IsPlainLogUneven;
}

/// <summary>What a run keeps of the reports in one objective, beside their sums.</summary>
internal struct ObjectiveMarks()
{
    /// <summary>A gap or a delay keeps this share of its length each time that a shorter one follows.</summary>
    private const double Fade = 0.999;

    /// <summary>The wait is over for every decision up to this round.</summary>
    public long ExpiredThrough;

    /// <summary>The extremes of the values that were recorded, which a new range must hold.</summary>
    public double Lowest = double.PositiveInfinity, Highest = double.NegativeInfinity;

    /// <summary>How many reports brought a value, and how many decisions the run had made at the last.</summary>
    public long Reports, RoundsAtReport;

    /// <summary>The longest recent stretch of decisions between two reports, and between a decision and its report.</summary>
    public double LongestGap, LongestDelay;

    public void Record(double value)
    {
        Lowest = value < Lowest ? value : Lowest;
        Highest = value > Highest ? value : Highest;
    }

    public void Report(long round, long now)
    {
        LongestGap = now == RoundsAtReport ? LongestGap : Math.Max(now - RoundsAtReport, Fade * LongestGap);
        LongestDelay = Math.Max(now - round, now == RoundsAtReport ? LongestDelay : Fade * LongestDelay);
        Reports = Reports + 1;
        RoundsAtReport = now;
    }
}
