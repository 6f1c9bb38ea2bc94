using System.Numerics;

namespace ComoMab.Model;

/// <summary>
/// What a <see cref="FeatureModel"/> knows of one objective, and when a decision is ready to learn from. Where a missing reward counts as
/// something, that is once nearly all reports would have come, or its wait is over.
/// </summary>
internal sealed class FeatureObjective
{
    /// <summary>A decision is ripe once this share of the reports would have come.</summary>
    private const double RipeShare = 0.9;

    /// <summary>Until there are so many reports, a decision is ripe only after so many rounds.</summary>
    private const int FewestReports = 3, LongestWait = 10_000;

    private readonly double[][] _spreads;

    /// <summary>How many reports took a delay, in rounds, of each number of binary digits.</summary>
    private long[] _delays = new long[64];
    private bool _mayReadSilence;

    /// <summary>What a history taught, which holds whatever silence means; null without one, or where silence has a meaning.</summary>
    private NestedRegressions? _past;

    public FeatureObjective(Scenario scenario, int index, Design design, long rounds)
    {
        Index = index;
        Range = scenario.Objectives[index];
        _spreads = design.ExpectedSpreads(Range.IsPerAction);
        Regressions = new NestedRegressions(_spreads);
        NextRound = rounds + 1;
        Change(scenario, rounds);
    }

    public int Index { get; }

    public Objective Range { get; private set; }

    /// <summary>They learn values as shares of the range from its low end.</summary>
    public NestedRegressions Regressions { get; private set; }

    /// <summary>The one that answers.</summary>
    public SparseRegression Regression => Regressions.Best;

    public Reporting Reporting { get; private set; } = new();

    /// <summary>What a missing reward counts as by the scenario, in the user's units; null for nothing.</summary>
    public double? Default { get; private set; }

    /// <summary>Whether it takes a missing reward for the worst, since only successes seem to be reported.</summary>
    public bool ReadsSilence { get; private set; }

    /// <summary>What a missing reward counts as; null for nothing.</summary>
    public double? Missing => ReadsSilence ? Range.Worst : Default;

    /// <summary>The oldest round that has not been taken for ripe.</summary>
    public long NextRound { get; set; }

    /// <summary>The latest round whose wait is known to be over.</summary>
    public long WaitedThrough { get; set; }

    /// <summary>The age in rounds at which a decision is ripe.</summary>
    public long RipeAge
    {
        get
        {
            var left = RipeShare * _delays.Sum();
            return left < RipeShare * FewestReports ? LongestWait : 1L << Array.FindIndex(_delays, count => (left -= count) <= 0);
        }
    }

    public double ShareOf(double value) => (value - Range.Low) / Range.Width;

    public double ValueOf(double share) => Range.Low + (Range.Width * share);

    public FeatureObjective Fork()
    {
        var fork = (FeatureObjective)MemberwiseClone();
        fork.Regressions = Regressions.Fork();
        fork._past = _past?.Fork();
        fork.Reporting = Reporting.Fork();
        fork._delays = [.. _delays];
        return fork;
    }

    /// <returns>Whether the regression has started anew, as it must under another range.</returns>
    public bool Change(Scenario scenario, long rounds)
    {
        var was = Range;
        Range = scenario.Objectives[Index];
        Default = scenario.Feedback.Default?[Index];
        _mayReadSilence = Default is null && scenario.Environment is null && !scenario.Feedback.Ignores(Index);
        Reporting.GrowTo(scenario.Arms.Count);
        Regressions.HalfLife = scenario.Policy.HalfLife ?? double.PositiveInfinity;
        var isAnew = (was.Low, was.High) != (Range.Low, Range.High) || (ReadsSilence && !_mayReadSilence && Default != Range.Worst);
        ReadsSilence &= _mayReadSilence;
        if (isAnew)
        {
            _past = null;
            Restart(rounds);
        }

        return isAnew;
    }

    /// <summary>Takes what it has learned so far for the point to go back to when silence is read another way.</summary>
    public void KeepAsPast() => _past = _mayReadSilence ? Regressions.Fork() : null;

    /// <summary>Takes a report's delay.</summary>
    public void Report(long delay) => _delays[64 - BitOperations.LeadingZeroCount((ulong)delay)]++;

    /// <summary>Starts to take silence for the worst, or stops, if the reports now say so.</summary>
    public void ReadSilence(int armCount, long now)
    {
        const int MostJudged = 1_000;
        var reports = _delays.Sum();
        var changes = ReadsSilence
            ? Reporting.HasWorstReport
            : _mayReadSilence && !Reporting.HasWorstReport && (reports < 100 || reports % 32 == 0)
                && Reporting.IsSilenceTelling([.. Enumerable.Range(0, Math.Min(armCount, MostJudged))], now);
        if (changes)
        {
            ReadsSilence = !ReadsSilence;
            Restart(now);
        }
    }

    public void Write(SnapshotWriter writer)
    {
        writer.Write(ReadsSilence);
        writer.Write(NextRound);
        writer.Write(WaitedThrough);
        writer.WriteAll<long>(_delays);
        Reporting.Write(writer);
        Regressions.Write(writer);
        writer.Write(_past is not null);
        _past?.Write(writer);
    }

    public void Read(SnapshotReader reader)
    {
        ReadsSilence = reader.Read<bool>();
        NextRound = reader.Read<long>();
        WaitedThrough = reader.Read<long>();
        _delays = reader.ReadAll<long>();
        Reporting.Read(reader);
        Regressions.Read(reader);
        _past = reader.Read<bool>() ? new NestedRegressions(_spreads) : null;
        _past?.Read(reader);
    }

    private void Restart(long rounds)
    {
        var halfLife = Regressions.HalfLife;
        Regressions = _past?.Fork() ?? new NestedRegressions(_spreads);
        Regressions.HalfLife = halfLife;
        NextRound = rounds + 1;
    }
}
