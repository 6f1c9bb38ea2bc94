using System.Runtime.InteropServices;

namespace ComoMab.Projections;

/// <summary>A best estimate with its 95 % interval, in the user's units.</summary>
internal readonly record struct Interval(double Value, double Low, double High);

/// <summary>
/// What may be believed of the true means of a run's enabled arms, whatever its policy. Arms go by their places in the run's enabled arms.
/// It is seeded by the run, so the same events give the same figures. It has one owner.
/// </summary>
internal sealed class Beliefs
{
    private readonly IPosteriors[] _posteriors;

    /// <summary>For each objective, by what factor the many visits of one user widen the doubt.</summary>
    private readonly double[] _widenings;
    private readonly Dictionary<(int Place, int Objective), double[]> _draws = [];
    private readonly SeededRandom _random;

    /// <param name="run">The run.</param>
    /// <param name="context">A request's context; empty for the mean over requests. Only a run that learns contexts uses it.</param>
    public Beliefs(RunView run, RequestContext context)
    {
        Run = run;
        _random = new SeededRandom(run.Started.Seed);
        Learner = run.Learner;
        var arms = Enumerable.Range(0, run.EnabledArms.Count).Select(run.EnabledArms.ArmAt).ToArray();
        _posteriors = [.. run.Objectives.Select(
            (_, objective) => Learner.PosteriorsOf(arms, objective, context, run.Rounds, _random.At(objective, Purpose.Reading)))];
        _widenings = [.. run.Objectives.Select((_, j) => Math.Sqrt(run.Users?.DesignEffect(j, isHoldout: false) ?? 1))];
        Means = new double[arms.Length * _posteriors.Length];
        for (var cell = 0; cell < Means.Length; cell++)
        {
            var (place, objective) = Math.DivRem(cell, _posteriors.Length);
            var score = _posteriors[objective].MeanOf(place);
            var own = run.Estimates[arms[place], objective];
            var range = run.Objectives[objective];
            // An estimate that differs from the observed mean by rounding alone is shown as that.
            Means[cell] =
                range.Sign * (own.Count > 0 && !range.IsPerAction && Math.Abs(score - own.Score) <= 1e-12 * score
                    ? own.Mean!.Value
                    : range.FromScore(score));
        }
    }

    public RunView Run { get; }

    public ILearner Learner { get; }

    public Problem Problem => Run.EnabledArms.Problem;

    /// <summary>The posterior means as the engine takes them: in the user's units, negated where less is better.</summary>
    public double[] Means { get; }

    /// <summary>How many draws an interval is read from. It may be lowered before the first, where there are many to give.</summary>
    public int DrawCount { get; set; } = 1_000;

    public double MeanOf(int place, int objective) =>
        (Run.Objectives[objective].Sign * Means[(place * _posteriors.Length) + objective]) + 0.0;

    /// <summary>Whether an arm's rewards that are still under way could be far more than is expected of them.</summary>
    public bool IsUnderWay(int place) => Array.Exists(_posteriors, posteriors => posteriors.IsUnderWay(place));

    /// <summary>The sum of the raw means of an action's arms, or for what a whole action earns their mean.</summary>
    public double ObservedOf(Choice action, int objective) => Problem.ValueOf(
        action, objective, place => Run.Estimates[Run.EnabledArms.ArmAt(place), objective].Mean ?? Run.Objectives[objective].Worst)
        / (Run.Objectives[objective].IsPerAction ? action.Arms.Count : 1);

    public Interval IntervalOf(int place, int objective) => Between(MeanOf(place, objective), [.. DrawsOf(place, objective)]);

    /// <summary>An interval from few draws, for sifting many arms.</summary>
    public Interval RoughIntervalOf(int place, int objective) => Between(MeanOf(place, objective), NewDraws(place, objective, 120));

    public Interval IntervalOf(Choice action, int objective)
    {
        var sums = new double[DrawCount];
        for (var slot = 0; slot < action.Arms.Count; slot++)
        {
            Packed.Add(sums, WeightOf(action, slot, objective), DrawsOf(action.Arms[slot], objective));
        }

        var range = Run.Objectives[objective];
        var (value, low, high) =
            Between(action.Arms.Select((place, slot) => WeightOf(action, slot, objective) * MeanOf(place, objective)).Sum(), sums);
        return !range.IsPerAction ? new(value, low, high)
            : new(Math.Clamp(value, range.Low, range.High), Math.Clamp(low, range.Low, range.High),
                Math.Clamp(high, range.Low, range.High));
    }

    /// <summary>How much more one arm earns than another.</summary>
    public Interval GainOf(int place, int other, int objective) => Between(
        MeanOf(place, objective) - MeanOf(other, objective),
        [.. DrawsOf(place, objective).Zip(DrawsOf(other, objective), (own, theirs) => own - theirs)]);

    /// <summary>What an action earns by some estimates that are laid out as <see cref="Means"/> is, in the user's units.</summary>
    public double ValueOf(Choice action, int objective, double[] means) => Run.Objectives[objective].Sign
        * action.Arms.Select((place, slot) => WeightOf(action, slot, objective) * means[(place * _posteriors.Length) + objective]).Sum();

    /// <summary>An action with its arms in the order in which they are best played: for a ranking, by their estimates.</summary>
    public Choice InOrder(Choice action, double[] means)
    {
        var weights = Selector.WeightsOf(Run);
        return Run.Scenario.Actions is not RankActions ? action : new(action.Arms.OrderByDescending(place => Run.Objectives
            .Select((objective, j) => (weights?[j] ?? 1) * means[(place * _posteriors.Length) + j] / objective.Width).Sum()).ToValueList());
    }

    /// <summary>Writes one draw of all arms' means, as the engine takes them.</summary>
    public void DrawAll(int index, Span<double> values)
    {
        _random.At(index, Purpose.Reading, 1);
        for (var cell = 0; cell < values.Length; cell++)
        {
            var (place, objective) = Math.DivRem(cell, _posteriors.Length);
            var range = Run.Objectives[objective];
            values[cell] = range.Sign * range.FromScore(Draw(place, objective, index, isCompared: true));
        }
    }

    private static Interval Between(double value, double[] draws)
    {
        Array.Sort(draws);
        var outside = (draws.Length / 40) - 1;
        return new Interval(value, Math.Min(value, draws[outside]), Math.Max(value, draws[^(outside + 1)]));
    }

    private double Draw(int place, int objective, int index, bool isCompared)
    {
        var score = _posteriors[objective].Draw(place, index, _random, isCompared);
        var widened = score + ((_widenings[objective] - 1) * (score - _posteriors[objective].MeanOf(place)));
        return Run.Objectives[objective].IsPerAction ? widened : Math.Clamp(widened, 0, 1);
    }

    /// <summary>The weight of an arm in an action: as it is listed, or by how much its place in a ranking is looked at.</summary>
    private double WeightOf(Choice action, int slot, int objective) =>
        Run.Scenario.Actions is RankActions && !Run.Objectives[objective].IsPerAction
            ? Learner.ReachOf(slot, objective)
            : Problem.Scenario.Actions.WeightOf(action, slot, objective);

    private double[] DrawsOf(int place, int objective) =>
        CollectionsMarshal.GetValueRefOrAddDefault(_draws, (place, objective), out _) ??= NewDraws(place, objective, DrawCount);

    private double[] NewDraws(int place, int objective, int count)
    {
        var draws = new double[count];
        var range = Run.Objectives[objective];
        _random.At(place, Purpose.Reading, 2 + objective);
        for (var index = 0; index < count; index++)
        {
            draws[index] = range.FromScore(Draw(place, objective, index, isCompared: false));
        }

        return draws;
    }
}
