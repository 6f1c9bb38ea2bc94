namespace ComoMab.Projections;

/// <summary>The actions that a request could get.</summary>
/// <param name="enabled">The arms that were enabled.</param>
/// <param name="asked">What the request ruled out or insisted on.</param>
internal sealed class AllowedActions(EnabledArms enabled, Restriction asked)
{
    public EnabledArms EnabledArms => enabled;

    /// <summary>How many decisions had it so far.</summary>
    public long Uses { get; set; }

    public bool[] Excluded => Exclusions.Unavailable(enabled, asked);

    /// <summary>The places of the arms that every action holds.</summary>
    public int[] Required { get; } = [.. asked.With.Arms.Select(enabled.PlaceOf)];
}

/// <summary>The offers of a log, and what is worked out for them, within a bound on memory. It has one owner.</summary>
internal sealed class AllowedActionsCache(ulong seed)
{
    private const int MostKeptValues = 1 << 22;
    private const int MostKeptChoosers = 4;
    private const int FewestDraws = 64, MostDraws = 20_000;

    private readonly Dictionary<(EnabledArms, Restriction), AllowedActions> _all = [];
    private readonly List<EnabledArms> _catalogues = [];
    private readonly Dictionary<AllowedActions, ArmShares> _uniform = [];
    private readonly Dictionary<EnabledArms, Chooser> _choosers = [];
    private readonly SeededRandom _random = new SeededRandom(seed).At(-2, Purpose.Action);
    private long _keptValues;

    public int Count => _all.Count;

    public IEnumerable<EnabledArms> NewestFirst => Enumerable.Reverse(_catalogues);

    /// <summary>About how many steps one choice among a enabled arms' actions takes.</summary>
    public static double WorkOfChoice(EnabledArms enabled, bool findsFront)
    {
        var space = enabled.Problem.Space;
        var width = enabled.Problem.Objectives.Count;
        var search = space.Table is { } table ? table.Count * (double)space.MaxArmsPerAction / 4
            : space.Diagram?.Arcs.Length ?? (enabled.Count * (double)space.MaxArmsPerAction);
        return 32 + (enabled.Count * width) + (search * (findsFront && width > 1 ? 2 * width * width : 1));
    }

    public AllowedActions Of(EnabledArms enabled, Restriction asked)
    {
        if (!_all.TryGetValue((enabled, asked), out var allowed))
        {
            _all[(enabled, asked)] = allowed = new AllowedActions(enabled, asked);
            if (_catalogues is not [.., var last] || last != enabled)
            {
                _catalogues.Add(enabled);
            }
        }

        allowed.Uses++;
        return allowed;
    }

    public Chooser ChooserFor(AllowedActions allowed)
    {
        if (!_choosers.TryGetValue(allowed.EnabledArms, out var chooser))
        {
            if (_choosers.Count == MostKeptChoosers)
            {
                _choosers.Clear();
            }

            _choosers[allowed.EnabledArms] = chooser = allowed.EnabledArms.Problem.Space.NewChooser();
        }

        chooser.Required = allowed.Required;
        return chooser;
    }

    /// <summary>The shares of a uniformly drawn action: counted where there is a diagram, and otherwise from many draws.</summary>
    public ArmShares UniformOf(AllowedActions allowed)
    {
        if (!_uniform.TryGetValue(allowed, out var shares))
        {
            shares = allowed.Required.Length == 0 && allowed.EnabledArms.Problem.Space.Diagram is { } diagram ? Counted(allowed, diagram)
                : Drawn(allowed);
            if ((_keptValues += 16 + shares.Weights.Length) > MostKeptValues)
            {
                _uniform.Clear();
                _keptValues = 0;
            }

            _uniform[allowed] = shares;
        }

        return shares;
    }

    private static ArmShares Counted(AllowedActions allowed, Diagram diagram)
    {
        var enabled = allowed.EnabledArms;
        var family = allowed.EnabledArms.Problem.Space.Family;
        var excluded = allowed.Excluded;
        var blocked = new bool[excluded.Length == 0 ? 0 : family.TermCount];
        if (excluded.Length > 0)
        {
            family.Block(excluded, blocked);
        }

        var chances = TermChances(diagram, blocked, family.TermCount);
        int[] terms = [.. Enumerable.Range(0, chances.Length).Where(term => chances[term] > 0)];
        return family is ListFamily ? ArmShares.Of(enabled, Array.ConvertAll(terms, item => (family.ChoiceOf([item]), chances[item])))
            : new ArmShares(
                Array.ConvertAll(terms, enabled.ArmAt),
                Array.ConvertAll(terms, term => chances[term]),
                [.. terms.SelectMany(term => Enumerable.Repeat(chances[term], enabled.Problem.Objectives.Count))]);
    }

    /// <summary>
    /// The share of a diagram's paths that hold each term. The paths into each node are counted, as logarithms since they can
    /// pass 10³⁰⁸, and then a share of 1 flows back from the sink in proportion to those counts.
    /// </summary>
    private static double[] TermChances(Diagram diagram, bool[] blocked, int termCount)
    {
        var logCounts = new double[diagram.NodeCount];
        var through = new double[diagram.NodeCount];
        var chances = new double[termCount];
        for (var node = 1; node < logCounts.Length; node++)
        {
            var sum = double.NegativeInfinity;
            foreach (var arc in diagram.Into(node))
            {
                if (arc.IsOpen(blocked) && logCounts[arc.From] is var added and > double.NegativeInfinity)
                {
                    sum = Math.Max(sum, added) + Math.Log(1 + Math.Exp(-Math.Abs(sum - added)));
                }
            }

            logCounts[node] = sum;
        }

        through[diagram.Sink] = logCounts[diagram.Sink] > double.NegativeInfinity ? 1 : 0;
        for (var node = diagram.Sink; node > 0; node--)
        {
            foreach (var arc in through[node] > 0 ? diagram.Into(node) : [])
            {
                var share = arc.IsOpen(blocked) ? through[node] * Math.Exp(logCounts[arc.From] - logCounts[node]) : 0;
                through[arc.From] += share;
                if (arc.Term != Arc.Nothing)
                {
                    chances[arc.Term] += share;
                }
            }
        }

        return chances;
    }

    /// <summary>Every action with the required arms ties when all values are 0, and ties are drawn uniformly.</summary>
    private ArmShares Drawn(AllowedActions allowed)
    {
        var chooser = ChooserFor(allowed);
        var excluded = allowed.Excluded;
        var width = allowed.EnabledArms.Problem.Objectives.Count;
        var values = new double[allowed.EnabledArms.Count * width];
        var weights = Enumerable.Repeat(1.0, width).ToArray();
        var affordable = Math.Clamp(1e9 / WorkOfChoice(allowed.EnabledArms, findsFront: false), FewestDraws, MostDraws);
        var draws = new List<Choice>();
        for (var left = Count == 1 ? affordable : Math.Min(affordable, FewestDraws + (4 * allowed.Uses)); left > 0; left--)
        {
            if ((allowed.Required.Length == 0 ? chooser.Any(-1, excluded, _random)
                : chooser.Best(values, weights, excluded, _random)) is { } draw)
            {
                draws.Add(draw.Action);
            }
        }

        return ArmShares.Evenly(allowed.EnabledArms, draws);
    }
}
