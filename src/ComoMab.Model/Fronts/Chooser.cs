using System.Numerics;

namespace ComoMab.Model;

/// <summary>A chosen action.</summary>
/// <param name="Action">The action.</param>
/// <param name="Among">How many actions an exactly uniform draw was among; null if it was no such draw.</param>
/// <param name="Clamped">Whether costs were held inside their ranges, for want of a diagram.</param>
internal readonly record struct Draw(Choice Action, BigInteger? Among, bool Clamped);

/// <summary>
/// Chooses actions. It keeps scratch space, so it has one owner, but no result depends on an earlier call. Values are a
/// row per arm in which more is better, and exclusions one flag per arm or none. Null means that no action is left.
/// </summary>
internal sealed class Chooser
{
    private readonly ActionSpace _space;
    private readonly TermValues _terms;
    private readonly Weighting _weighting;
    private readonly TableChooser? _table;
    private readonly DominanceRule _dominance;
    private FrontFinder? _finder;
    private BestPaths? _bestPaths;
    private PathCounter? _counter;
    private Int128[] _scores = [];

    internal Chooser(ActionSpace space)
    {
        _space = space;
        _terms = new TermValues(space);
        _weighting = new Weighting(space.Grid);
        _table = space.Table is { } table ? new TableChooser(table, _terms, space.Grid.Dimensions) : null;
        _dominance = DominanceRule.By(FrontKind.Super, 0, space.Grid.Dimensions);
    }

    /// <summary>The memory that its largest search has left it with.</summary>
    public long BufferBytes => _finder?.BufferBytes ?? 0;

    /// <summary>Arms that <see cref="FromFront"/> and <see cref="Best"/> include, if any action can. The caller checks that.</summary>
    public int[] Required { get; set; } = [];

    private PathCounter Counter => _counter ??= _space.NewCounter();

    /// <summary>An action of the super Pareto front: a uniform one, or the best for random weights.</summary>
    public Draw? FromFront(
        ReadOnlySpan<double> values, ReadOnlySpan<bool> excluded, Sampling sampling, SeededRandom random)
    {
        Set(values, excluded);
        if (sampling != Sampling.Weighted && _table is { IsSmall: true })
        {
            return _table.FromFront(random);
        }

        if (sampling != Sampling.Weighted && _space.Diagram is { } diagram)
        {
            _finder ??= new FrontFinder(_space, diagram);
            var budget = new WorkBudget(WorkBudget.Decision(_space.Grid.Dimensions));
            if (_finder.Draw(_terms, _dominance, budget, random) is var (size, terms))
            {
                return size.IsZero ? null : Drawn(terms, size);
            }
        }

        if (sampling == Sampling.Uniform)
        {
            throw Refuse.TooLarge(
                "sampling",
                "The estimated front is too large for a uniform draw within the work allowed for one decision.",
                "Set \"sampling\" to \"auto\" or \"weighted\".");
        }

        _weighting.SetAtRandom(random);
        return BestByWeighting(random) is { } best ? best with { Among = null } : null;
    }

    /// <summary>
    /// A feasible action, with a given arm unless that is -1: a uniform one where that is within reach.
    /// </summary>
    public Draw? Any(int requiredArm, ReadOnlySpan<bool> excluded, SeededRandom random)
    {
        _terms.Exclude(excluded);
        if (requiredArm >= 0 && (!_space.IsInSomeAction(requiredArm) || (!excluded.IsEmpty && excluded[requiredArm])))
        {
            return null;
        }

        if (_table is not null)
        {
            return _table.Any(requiredArm, random);
        }

        if (_space.Diagram is { } diagram && !_space.Family.DrawsDirectly)
        {
            return Uniform(diagram, _terms.Blocked, requiredArm, random);
        }

        return _space.Family.Any(requiredArm, _terms.Blocked, random) is var (arms, among) ? Drawn(arms, among) : null;
    }

    /// <summary>The best action for non-negative weights per range width. It is on the super Pareto front.</summary>
    public Draw? Best(
        ReadOnlySpan<double> values, ReadOnlySpan<double> weights, ReadOnlySpan<bool> excluded, SeededRandom random)
    {
        Set(values, excluded);
        _weighting.Set(weights);
        return BestByWeighting(random);
    }

    private void Set(ReadOnlySpan<double> values, ReadOnlySpan<bool> excluded)
    {
        _terms.Set(values, excluded);
        if (Required.Length > 0)
        {
            _terms.Require(Required);
        }
    }

    private Draw? BestByWeighting(SeededRandom random)
    {
        if (_space.IsClamped)
        {
            PathFamily.Clamp(_space.Grid, _terms.Values);
        }

        var scores = Buffers.Reserve(ref _scores, _space.Family.TermCount);
        _weighting.Score(_terms.Values, scores);
        if (_table is not null)
        {
            return _table.Best(scores, random);
        }

        if (_space.Diagram is { } diagram)
        {
            var best = (_bestPaths ??= new BestPaths()).Find(diagram, scores, _terms.Blocked);
            return best is null ? null : Uniform(best, [], Arc.Nothing, random);
        }

        return _space.Family.Best(scores, _terms.Blocked, random) is var (arms, among) ? Drawn(arms, among) : null;
    }

    private Draw? Uniform(Diagram diagram, ReadOnlySpan<bool> blocked, int required, SeededRandom random)
    {
        Counter.Count(diagram, blocked, required);
        var count = Counter.To(diagram.Sink);
        return count.IsZero ? null : Drawn(Counter.PathAt(diagram.Sink, random.NextBelow(count), blocked), count);
    }

    private Draw Drawn(List<int> terms, BigInteger? among) =>
        new(_space.Family.ChoiceOf(terms), among, _space.IsClamped);
}

internal static class Choosers
{
    public static Chooser NewChooser(this ActionSpace space) => new(space);
}
