namespace ComoMab.Model;

/// <summary>What <see cref="BayesModel"/> knows of one objective apart from contexts.</summary>
internal sealed class ObjectiveModel
{
    private FitSchedule _schedule;
    private bool _mayReadSilence;
    private int _armCount;

    public ObjectiveModel(Scenario scenario, int index, long rounds)
    {
        Index = index;
        Range = scenario.Objectives[index];
        Evidence = new ArmEvidence(Range, null, scenario.Arms.Count, Forgetting.Of(scenario.Policy.HalfLife));
        Change(scenario, rounds);
    }

    public int Index { get; }

    public Objective Range { get; private set; }

    public ArmEvidence Evidence { get; private set; }

    public Reporting Reporting { get; private set; } = new();

    public Population Population { get; private set; } = Population.Unknown;

    /// <summary>The score of a missing reward by the scenario; null for none.</summary>
    public double? Default { get; private set; }

    /// <summary>Whether it takes a missing reward for the worst, since only successes seem to be reported.</summary>
    public bool ReadsSilence { get; private set; }

    /// <summary>The decisions up to this round came before the evidence, which has their rewards without their contexts.</summary>
    public long Since { get; private set; }

    public double RewardCount => _schedule.Rewards;

    public ObjectiveModel Fork()
    {
        var fork = (ObjectiveModel)MemberwiseClone();
        fork.Evidence = Evidence.Fork();
        fork.Reporting = Reporting.Fork();
        return fork;
    }

    public void Change(Scenario scenario, long rounds)
    {
        var was = Range;
        Range = scenario.Objectives[Index];
        if ((was.Low, was.High) != (Range.Low, Range.High))
        {
            Evidence.Rescale(was.Width / Range.Width, Range.ToScore(was.Worst));
        }

        Default = scenario.Feedback.Default?[Index] is { } value ? Range.ToScore(value) : null;
        _mayReadSilence = Default is null && scenario.Environment is null && !scenario.Feedback.Ignores(Index);
        _armCount = scenario.Arms.Count;
        Reporting.GrowTo(_armCount);
        Evidence.Change(ReadsSilence ? 0 : Default, _armCount, scenario.Policy.HalfLife, rounds);
    }

    /// <summary>Whether <see cref="ReadsSilence"/> should change. Once it holds, only a failure's report or a setting ends it.</summary>
    public bool MisreadsSilence(PooledArms pooled, long now, bool looksClosely) => ReadsSilence
        ? !_mayReadSilence || Reporting.HasWorstReport
        : looksClosely && _mayReadSilence && Reporting.IsSilenceTelling(pooled.Arms, now);

    /// <summary>Starts the evidence anew from the run's plain sums, and gives each arm's scores as it took them.</summary>
    public Estimate[] Restart(IEstimates table, long now, bool readsSilence)
    {
        ReadsSilence = readsSilence;
        Since = now;
        Evidence = new ArmEvidence(Range, readsSilence ? 0 : Default, _armCount, table.Forgetting);
        var all = new Estimate[_armCount];
        _schedule.Rewards = 0;
        for (var arm = 0; arm < _armCount; arm++)
        {
            var seen = table[arm, Index].Count > 0 ? table.EstimateOf(arm, Index, now) : default;
            if (readsSilence && Reporting.UnreportedOf(arm) is > 0 and var silent)
            {
                // The silent plays have faded as much as the reported ones.
                var count = seen.Count + (seen.Count > 0 ? silent * seen.Count / table[arm, Index].Count : silent);
                var mean = seen.Count * seen.Mean / count;
                var square = seen.Count * (seen.Variance + (seen.Mean * seen.Mean)) / count;
                seen = new Estimate { Count = count, Mean = mean, Variance = square - (mean * mean) };
            }

            all[arm] = seen;
            if (seen.Count > 0)
            {
                Evidence.Load(arm, seen, now);
                _schedule.Rewards += seen.Count;
            }
        }

        return all;
    }

    /// <summary>Counts a revision, and says whether a fit is due.</summary>
    public bool Count(in Revision revision) =>
        _schedule.Count(isNew: double.IsNaN(revision.Before))
        || (Population.IsConstant && Math.Abs(revision.After - Population.Means[0]) > 1e-9);

    /// <summary>Fits the population of the arms to their evidence.</summary>
    public void Fit(PooledArms pooled, long now)
    {
        Evidence.Refit(pooled.Arms, now);
        Population = PopulationFit.Of(Seen(pooled, now + 1), pooled.Features);
        var work = (double)pooled.Arms.Length * (1 + pooled.Features.All.Count);
        _schedule.Wait(share: 1.0 / 32, least: work / 256, most: 16 * work);
    }

    /// <summary>The scores of each arm of a pool, as they count in a round.</summary>
    public Estimate[] Seen(PooledArms pooled, long round) => Array.ConvertAll(pooled.Arms, arm => Evidence.Of(arm, round));

    public void Write(SnapshotWriter writer)
    {
        writer.Write(ReadsSilence);
        writer.Write(Since);
        writer.Write(_schedule);
        Population.Write(writer);
        Reporting.Write(writer);
        Evidence.Write(writer);
    }

    public void Read(SnapshotReader reader)
    {
        ReadsSilence = reader.Read<bool>();
        Since = reader.Read<long>();
        _schedule = reader.Read<FitSchedule>();
        Population = Population.Read(reader);
        Reporting.Read(reader);
        Evidence = new ArmEvidence(Range, ReadsSilence ? 0 : Default, _armCount, Evidence.Forgetting);
        Evidence.Read(reader);
    }
}
