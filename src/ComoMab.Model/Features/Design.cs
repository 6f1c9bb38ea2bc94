namespace ComoMab.Model;

/// <summary>
/// The terms of the regression for a request. Each column of the context, the constant included, has a weight for all arms, one for each
/// arm's name, and one for each of the arm's columns. So what is learned of a kind of item in a kind of request carries to new items.
/// </summary>
internal sealed class Design
{
    private const ulong SharedKey = 1, PlaceKey = 2, PairKey = 3, LikenessKey = 4;

    /// <summary>
    /// The groups of the constant, of a ranking's places, of pairs of arms, and of the likeness of vectors. Those of products follow.
    /// </summary>
    private const int PlaceGroup = 1, PairGroup = 2, LikenessGroup = 3, FirstProductGroup = 4;

    private readonly FeatureKind[] _contextKinds, _featureKinds;
    private readonly Crosses _crosses;

    public Design(Scenario scenario)
    {
        _contextKinds = [.. scenario.Context.Values.Take(PartEncoder.MostGroups)];
        _featureKinds = [.. scenario.Features.Values.Take(PartEncoder.MostGroups)];
        _crosses = new Crosses(_contextKinds);
    }

    /// <summary>How many groups a context's columns fall into: its constant, its parts and its crosses.</summary>
    private int ContextGroups => 1 + _contextKinds.Length + _crosses.GroupCount;

    /// <summary>The term of a place in a ranking other than the first, for how much less it is looked at.</summary>
    public static Term PlaceOf(int place) => new(StableHash.Of(PlaceKey, (ulong)place), 1, PlaceGroup);

    /// <summary>The term of two arms being in one action.</summary>
    public static Term PairOf(Encoded first, Encoded second) =>
        new(StableHash.Of(PairKey, first.Narrow[0].Key + second.Narrow[0].Key), 1, PairGroup);

    /// <summary>
    /// For each of the <see cref="NestedRegressions"/>, the variance that the weights of each group are expected to have, in the logit;
    /// 0 for a group that it leaves out. They add, in turn, the context's narrow columns, its crosses, and its words and vectors.
    /// </summary>
    public double[][] ExpectedSpreads(bool isPerAction)
    {
        // An arm is one of several causes of what a whole action earns.
        var scale = isPerAction ? 0.15 : 1;
        int[] steps = [.. Enumerable.Range(0, ContextGroups).Select(part => part == 0 ? 0 : KindOf(part) switch
        {
            null => 2,
            FeatureKind.Text or FeatureKind.Vector => 3,
            _ => 1,
        })];
        return [.. steps.Distinct().Order().Select(step => (double[])
        [
            4, 0.5, 0.002, step == steps.Max() ? 1 : 0,
            .. from row in Enumerable.Range(-1, _featureKinds.Length + 2)
               from part in Enumerable.Range(0, ContextGroups)
               select steps[part] <= step ? scale * SpreadOf(row, part) : 0,
        ])];
    }

    /// <summary>A context with its crosses.</summary>
    public Encoded Crossed(Encoded context) => context with { Crossed = _crosses.Of(context.Narrow) };

    /// <summary>Adds the terms that all arms share in a context.</summary>
    public void AddShared(Encoded context, List<Term> terms)
    {
        terms.Add(new(StableHash.Of(SharedKey, 0), 1, 0));
        AddProducts(new Term(SharedKey, 1, -1), context.Narrow[1..], terms);
        AddProducts(new Term(SharedKey, 1, -1), context.Crossed, terms);
        AddProducts(new Term(SharedKey, 1, -1), context.Wide, terms);
    }

    /// <summary>Adds the terms of one arm in a context, but for the context's words and vectors.</summary>
    public void AddOwn(Encoded context, Encoded arm, List<Term> terms)
    {
        foreach (var column in arm.Narrow)
        {
            AddProducts(column, context.Narrow, terms);
            AddProducts(column, context.Crossed, terms);
        }

        foreach (var column in arm.Wide)
        {
            AddProducts(column, context.Narrow, terms);
        }
    }

    /// <summary>Adds its terms with those. Words and vectors of both do not multiply, but vectors count by their likeness.</summary>
    public void AddWide(Encoded context, Encoded arm, List<Term> terms)
    {
        foreach (var column in arm.Narrow)
        {
            AddProducts(column, context.Wide, terms);
        }

        for (var pair = 0; pair < arm.Vectors.Count * context.Vectors.Count; pair++)
        {
            var own = arm.Vectors[pair % arm.Vectors.Count];
            var asked = context.Vectors[pair / arm.Vectors.Count];
            if (own.Count == asked.Count && Math.Sqrt(PartEncoder.Dot(own, own) * PartEncoder.Dot(asked, asked)) is > 0 and var lengths)
            {
                terms.Add(new(StableHash.Of(LikenessKey, (ulong)pair), 2 * PartEncoder.Dot(own, asked) / lengths, LikenessGroup));
            }
        }
    }

    private FeatureKind? KindOf(int part) => part > 0 && part <= _contextKinds.Length ? _contextKinds[part - 1] : null;

    /// <summary>The variance, in the logit, of the weights of one column of an arm times one of a context.</summary>
    /// <param name="row">The arm's column: −1 for what all arms share, 0 for its name, and then its features.</param>
    /// <param name="part">The context's group: 0 for its constant.</param>
    private double SpreadOf(int row, int part)
    {
        FeatureKind? own = row > 0 ? _featureKinds[row - 1] : null;
        if (part == 0)
        {
            return own == FeatureKind.Text ? 0.02 : 0.25;
        }

        var narrow = 0.3 / Math.Sqrt(Math.Max(1, _contextKinds.Count(kind => kind is not (FeatureKind.Text or FeatureKind.Vector))));
        var byArm = row < 0 ? 0.2 : row == 0 ? _featureKinds.Length > 0 ? 0.1 : 1 : own == FeatureKind.Number ? 0.02 : 0.5;
        return byArm * KindOf(part) switch
        {
            FeatureKind.Text => row < 0 ? 0.1 : 4,
            FeatureKind.Vector => 2,
            null => narrow * _crosses.Share,
            _ => narrow,
        };
    }

    private void AddProducts(Term column, List<Term> others, List<Term> terms)
    {
        var first = FirstProductGroup + ((column.Group + 1) * ContextGroups);
        foreach (var other in others)
        {
            terms.Add(new(StableHash.Of(column.Key, other.Key), column.Value * other.Value, first + other.Group));
        }
    }
}
