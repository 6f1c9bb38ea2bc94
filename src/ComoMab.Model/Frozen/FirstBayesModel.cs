using System.Runtime.CompilerServices;

namespace ComoMab.Model;

/// <summary>
/// What version 1 of <c>como-bayes</c> learns beyond each arm's own sums: a <see cref="Population"/> for each objective and, where the
/// scenario has a context, a <see cref="ContextModel"/>. Both are fitted again whenever the data have grown by some share, and when the
/// set-up changes. Those times depend on the events alone, so every fold of a run has the same bits.
/// </summary>
internal sealed class FirstBayesModel : IRunModel, IPooledModel
{
    private Objective[] _objectives;
    private Population[] _populations;
    private FitSchedule[] _schedules;
    private FitSchedule _contextSchedule;
    private IReadOnlyDictionary<string, FeatureKind> _declared;

    /// <summary>The decisions up to this round were made before the model, which has their rewards without their contexts.</summary>
    private long _since;

    /// <summary>A model that starts from what a table of arms holds after so many rounds.</summary>
    public FirstBayesModel(Setup setup, IEstimates arms, long rounds)
    {
        _objectives = [.. setup.Objectives];
        _declared = setup.Scenario.Context;
        _since = rounds;
        PooledArms = PooledArms.Of(setup);
        _populations = new Population[_objectives.Length];
        _schedules = new FitSchedule[_objectives.Length];
        Contexts = _declared.Count == 0 ? null
            : new ContextModel(_declared, PooledArms, _objectives.Length, rounds) { DefersUpdates = false };
        StartFrom(arms, rounds);
    }

    public PooledArms PooledArms { get; private set; }

    public ContextModel? Contexts { get; private set; }

    public ReadOnlySpan<Population> Populations => _populations;

    /// <summary>How many rewards an objective has had.</summary>
    public double RewardCount(int objective) => _schedules[objective].Rewards;

    public IRunModel Fork()
    {
        var fork = (FirstBayesModel)MemberwiseClone();
        fork._populations = [.. _populations];
        fork._schedules = [.. _schedules];
        fork.Contexts = Contexts?.Fork();
        return fork;
    }

    public void Revise(in Revision revision, IEstimates arms)
    {
        var objective = revision.Objective;
        var before = revision.Before;
        var after = revision.After;
        var was = _populations[objective];
        if (_schedules[objective].Count(isNew: double.IsNaN(before)) || (was.IsConstant && Math.Abs(after - was.Means[0]) > 1e-9))
        {
            FitPopulation(objective, arms, revision.Now);
        }

        if (Contexts is { } contexts)
        {
            if (revision.Now - contexts.FittedAt > arms.Forgetting.HalfLife / 4)
            {
                FitContexts(arms, revision.Now);
            }

            var decision =
                new LearnedRequest(revision.Round > _since ? revision.Context : RequestContext.Empty, revision.Round, revision.Now);
            var isSound = contexts.Add(revision.Arm, objective, ScoreSums.Replacing(before, after, 1), decision, arms.Forgetting);
            if (_contextSchedule.Count(isNew: double.IsNaN(before)) || !isSound || was.IsConstant != _populations[objective].IsConstant)
            {
                FitContexts(arms, revision.Now);
            }
        }
    }

    public void Change(Setup setup, IEstimates arms, long rounds)
    {
        PooledArms = PooledArms.Of(setup);
        Contexts?.MoveTo(PooledArms);
        foreach (var (objective, now) in setup.Objectives.Index())
        {
            if (_objectives[objective] is var was && (was.Low, was.High) != (now.Low, now.High))
            {
                Contexts?.Rescale(objective, was.Width / now.Width, now.ToScore(was.Worst), arms.RowCount);
            }
        }

        _objectives = [.. setup.Objectives];
        _declared = setup.Scenario.Context;
        FitAll(arms, rounds, passes: 1);
    }

    public void Load(History history, Setup setup, IEstimates arms)
    {
        Contexts = history.Contexts is { } sums
            ? new ContextModel(_declared, PooledArms, _objectives.Length, sums) { DefersUpdates = false }
            : Contexts;
        StartFrom(arms, 0);
    }

    public int ColumnCount => Contexts?.ColumnCount ?? 0;

    public Estimate SeenOf(int arm, int objective, Estimates table, long round) =>
        table[arm, objective].Count > 0 ? table.EstimateOf(arm, objective, round) : default;

    /// <summary>Until its first reward, an arm's unreported plays count as the worst.</summary>
    public double SilenceOf(int arm, int objective, Estimates table, long round) =>
        table[arm, objective].Count > 0 ? 0 : table.EstimateOf(arm, objective, round).Count;

    public Forecast? ForecastOf(RequestContext context, long round, StrongBox<double[]>? scratch) => Contexts?.For(context, scratch);

    public void Write(SnapshotWriter writer)
    {
        writer.Write(_since);
        writer.Write(_contextSchedule);
        writer.WriteAll<FitSchedule>(_schedules);
        writer.WriteEach(_populations, population => population.Write(writer));
        Contexts?.Write(writer);
    }

    public void Read(SnapshotReader reader)
    {
        _since = reader.Read<long>();
        _contextSchedule = reader.Read<FitSchedule>();
        _schedules = reader.ReadAll<FitSchedule>();
        _populations = reader.ReadEach(() => Population.Read(reader));
        Contexts?.Read(reader, _declared);
    }

    private void StartFrom(IEstimates arms, long rounds)
    {
        for (var objective = 0; objective < _objectives.Length; objective++)
        {
            for (var arm = 0; arm < arms.RowCount; arm++)
            {
                if (arms[arm, objective].Count > 0)
                {
                    var seen = arms.EstimateOf(arm, objective, rounds);
                    Contexts?.Complete(arm, objective, seen);
                    _schedules[objective].Rewards += seen.Count;
                    _contextSchedule.Rewards += seen.Count;
                }
            }
        }

        FitAll(arms, rounds, ContextModel.SettlingPasses);
    }

    private void FitAll(IEstimates arms, long round, int passes)
    {
        for (var objective = 0; objective < _objectives.Length; objective++)
        {
            FitPopulation(objective, arms, round);
        }

        FitContexts(arms, round, passes);
    }

    private void FitPopulation(int objective, IEstimates arms, long round)
    {
        _populations[objective] = PopulationFit.Of(PooledArms.Seen(arms, objective, round), PooledArms.Features);
        var work = (double)PooledArms.Arms.Length * (1 + PooledArms.Features.All.Count);
        _schedules[objective].Wait(share: 1.0 / 32, least: work / 256, most: 16 * work);
    }

    private void FitContexts(IEstimates arms, long round, int passes = 1)
    {
        if (Contexts is { } contexts)
        {
            contexts.Fit(round, _ => arms.Forgetting, passes);
            _contextSchedule.Wait(
                share: 1.0 / 8, least: 0, most: 256 + (4.0 * PooledArms.Arms.Length * _objectives.Length * contexts.ColumnCount));
        }
    }
}
