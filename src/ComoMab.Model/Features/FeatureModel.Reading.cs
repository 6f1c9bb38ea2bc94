using System.Runtime.InteropServices;

namespace ComoMab.Model;

/// <summary>What the model predicts. Nothing here changes it.</summary>
internal sealed partial class FeatureModel
{
    /// <summary>Some of a move of the level is put down to arms. So while it moves, each arm's logit has this much more variance.</summary>
    private const double MovingVariance = 0.01;

    public bool LearnsContexts => _context.Scales.Length > 0;

    public ContextSums? ContextSums => null;

    public ArmEvidence? EvidenceOf(int objective) => null;

    public double LevelOf(int objective) => PortableMath.Logistic(ForecastOf(Encode(RequestContext.Empty), [], objective).Shared.Mean);

    public bool ReadsSilence(int objective) => _objectives[objective].ReadsSilence;

    public RequestContext Known(RequestContext context)
    {
        foreach (var part in Enumerable.Range(0, context.PartCount).Where(part => context.At(part).Text is not null))
        {
            var alone = new ContextValue[context.PartCount];
            alone[part] = context.At(part);
            var terms = new List<Term>();
            _design.AddShared(_context.Encode(alone, 0), terms);
            context = Array.Exists(_objectives, objective => objective.Regressions.Fullest.Knows(terms[^1].Key))
                ? context
                : context.With(part, default);
        }

        return context;
    }

    public int VectorLength(int part, bool isFeature) => (isFeature ? _features : _context).Scales[part].Length;

    public double ReachOf(int place, int objective)
    {
        var all = _seen.Sum();
        var effect = place == 0 ? 0 : _objectives[objective].Regression.Of([Design.PlaceOf(place)]).Mean;
        return (all == 0 ? 1 : _seen.Skip(place + 1).Sum() / (double)all) * Math.Min(1, PortableMath.Exp(effect));
    }

    public FeatureForecast ForecastOf(Encoded context, Encoded[] rows, int objective)
    {
        var tellsNothing = context is { Narrow.Count: 1, Wide.Count: 0 };
        var regression = tellsNothing ? _objectives[objective].Regressions.Plainest : _objectives[objective].Regression;
        var terms = new List<Term>();
        _design.AddShared(context, terms);
        var shared = regression.Of(CollectionsMarshal.AsSpan(terms)) + new Logit(regression.Offset, 0);
        var doubt = new Logit(0, regression.IsLevelMoving ? MovingVariance : 0);
        var own = new Logit[rows.Length];
        var wideVariances = new double[rows.Length];
        foreach (var (place, row) in rows.Index())
        {
            terms.Clear();
            _design.AddOwn(context, row, terms);
            var narrowCount = terms.Count;
            _design.AddWide(context, row, terms);
            var wide = regression.Of(CollectionsMarshal.AsSpan(terms)[narrowCount..]);
            own[place] = regression.Of(CollectionsMarshal.AsSpan(terms)[..narrowCount]) + wide + doubt;
            wideVariances[place] = wide.Variance;
        }

        return new FeatureForecast(_objectives[objective], rows, shared, own, wideVariances);
    }

    public Encoded Encode(RequestContext context) => _design.Crossed(_context.Encode(_context.ValuesOf(context), 0));

    public Encoded Encode(Arm arm) => _features.Encode(_features.ValuesOf(arm), StableHash.Of(arm.Name));

    public IReadOnlyList<Prediction> Predict(RequestContext context, IReadOnlyList<int> candidates, int objective, long round)
    {
        var shares = ForecastOf(Encode(context), [.. candidates.Select(arm => Encode(_setup.Arms[arm]))], objective).SharesIn(null);
        var model = _objectives[objective];
        return Array.ConvertAll(shares, share => share with { Mean = model.Range.ToScore(model.ValueOf(share.Mean)) });
    }

    public IPosteriors PosteriorsOf(int[] arms, int objective, RequestContext context, long now, SeededRandom random)
    {
        var model = _objectives[objective];
        var forecast = ForecastOf(Encode(context), Array.ConvertAll(arms, arm => Encode(_setup.Arms[arm])), objective);
        var isUnderWay = model.Missing is not null && _setup.Scenario.Environment is null && now < 4 * model.RipeAge;
        return new FeaturePosteriors(
            forecast, model.Range.IsPerAction && arms.Length > 0 ? forecast.BestIn(_setup.EnabledArms) : null, isUnderWay, random);
    }
}
