using System.Runtime.CompilerServices;

namespace ComoMab.Model;

/// <summary>What the model predicts. Nothing here changes it.</summary>
internal sealed partial class BayesModel
{
    /// <summary>A resting arm counts as having had so many worst scores, which puts it behind all others.</summary>
    private const double Resting = 1e9;

    public ReadOnlySpan<Population> Populations => _populations;

    public bool LearnsContexts => _contexts is not null;

    public int ColumnCount => _contexts?.ColumnCount ?? 0;

    public ContextSums? ContextSums => _trees?.AddTo(_contexts!.Sums(), [.. _objectives.Select(each => each.Evidence.TreeWeight)]);

    public double RewardCount(int objective) => _objectives[objective].RewardCount;

    public ArmEvidence EvidenceOf(int objective) => _objectives[objective].Evidence;

    public double ContextWeight(int objective) => EvidenceOf(objective).ContextWeight;

    public double LevelOf(int objective) => EvidenceOf(objective).Level.Value;

    public double TreeWeight(int objective) => EvidenceOf(objective).TreeWeight;

    public bool ReadsSilence(int objective) => _objectives[objective].ReadsSilence;

    public RequestContext Known(RequestContext context) => _common.Known(context, long.MaxValue);

    public Estimate SeenOf(int arm, int objective, Estimates table, long round) => EvidenceOf(objective).Of(arm, round);

    public double SilenceOf(int arm, int objective, Estimates table, long round) =>
        _objectives[objective] is { Default: null, ReadsSilence: false } model && model.Reporting.Rests(arm) ? Resting : 0;

    public Forecast? ForecastOf(RequestContext context, long round, StrongBox<double[]>? scratch = null) =>
        _contexts is not null && Known(context) is var known ? Completed(_contexts.For(known, scratch), known, round) : null;

    public IReadOnlyList<Prediction> Predict(RequestContext context, IReadOnlyList<int> candidates, int objective, long round)
    {
        var forecast = ForecastOf(context, round);
        var population = _populations[objective];
        return [.. candidates.Select(arm =>
        {
            var position = PooledArms.PositionOf(arm);
            var seen = EvidenceOf(objective).Of(arm, round);
            var hasBelief = position >= 0 && !population.IsConstant;
            var mean = population.ExpectedOf(position, seen, null, objective);
            var deviation = Math.Sqrt(hasBelief ? population.BeliefOf(position, seen).Variance : seen.Belief().Variance);
            var weight = hasBelief && forecast?.Covers(objective) == true ? ContextWeight(objective) : 0;
            if (weight > 0)
            {
                mean = Blend.Of(mean, population.ExpectedOf(position, seen, forecast, objective), weight);
                deviation = Blend.Of(deviation, Math.Sqrt(forecast!.VarianceOf(position, objective)), weight);
            }

            var trees = hasBelief && TreeWeight(objective) > 0 ? forecast?.TreesOf(position, objective) ?? default : default;
            return new Prediction { Mean = mean + (TreeWeight(objective) * trees.LeadOver(mean)), Deviation = deviation };
        })];
    }

    public IPosteriors PosteriorsOf(int[] arms, int objective, RequestContext context, long now, SeededRandom random)
    {
        // The delays of the arms that were not played lately are as of the last fit, so a copy is fitted now.
        var fresh = (BayesModel)Fork();
        var model = fresh._objectives[objective];
        model.Fit(PooledArms, now);
        var seen = model.Seen(PooledArms, now + 1);
        var positions = Array.ConvertAll(arms, PooledArms.PositionOf);
        IArmPosteriors own = new ArmPosteriors(model.Population, seen, random);
        if (fresh.ForecastOf(context, now + 1) is { } forecast && forecast.Covers(objective))
        {
            var moments = context.Count == 0 ? fresh._contexts!.ContextsSeen(objective) : ((double[], double)?)null;
            own = new BlendedPosteriors(own, new ContextPosteriors(forecast, objective, seen, moments, now), ContextWeight(objective));
            forecast.Trees!.AveragesRequests = true;
            own = new TreePosteriors(own, [.. seen.Select((_, at) => forecast.TreesOf(at, objective))], TreeWeight(objective));
        }

        return new Posteriors(own, model.Evidence, arms, positions, now, random);
    }
}
