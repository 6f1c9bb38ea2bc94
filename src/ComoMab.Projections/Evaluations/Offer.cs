namespace ComoMab.Projections;

/// <summary>The actions that a request could get.</summary>
/// <param name="lineup">The arms that were enabled.</param>
/// <param name="asked">What the request ruled out or insisted on.</param>
internal sealed class Offer(Lineup lineup, Restriction asked)
{
    public Lineup Lineup => lineup;

    /// <summary>How many decisions had it so far.</summary>
    public long Uses { get; set; }

    public bool[] Excluded => Exclusions.Unavailable(lineup, asked);

    /// <summary>The places of the arms that every action holds.</summary>
    public int[] Required { get; } = [.. asked.With.Arms.Select(lineup.PlaceOf)];
}

/// <summary>The offers of a log, and what is worked out for them, within a bound on memory. It has one owner.</summary>
internal sealed class Offers(ulong seed)
{
    private const int MostKeptValues = 1 << 22;
    private const int MostKeptChoosers = 4;
    private const int FewestDraws = 64, MostDraws = 20_000;

    private readonly Dictionary<(Lineup, Restriction), Offer> _all = [];
    private readonly List<Lineup> _lineups = [];
    private readonly Dictionary<Offer, ArmShares> _uniform = [];
    private readonly Dictionary<Lineup, Chooser> _choosers = [];
    private readonly SeededRandom _random = new SeededRandom(seed).At(-2, Purpose.Action);
    private long _keptValues;

    public int Count => _all.Count;

    public IEnumerable<Lineup> NewestFirst => Enumerable.Reverse(_lineups);

    /// <summary>About how many steps one choice among a lineup's actions takes.</summary>
    public static double WorkOfChoice(Lineup lineup, bool findsFront)
    {
        var space = lineup.Problem.Space;
        var width = lineup.Problem.Objectives.Count;
        var search = space.Table is { } table ? table.Count * (double)space.MaxArmsPerAction / 4
            : space.Diagram?.Arcs.Length ?? (lineup.Count * (double)space.MaxArmsPerAction);
        return 32 + (lineup.Count * width) + (search * (findsFront && width > 1 ? 2 * width * width : 1));
    }

    public Offer Of(Lineup lineup, Restriction asked)
    {
        if (!_all.TryGetValue((lineup, asked), out var offer))
        {
            _all[(lineup, asked)] = offer = new Offer(lineup, asked);
            if (_lineups is not [.., var last] || last != lineup)
            {
                _lineups.Add(lineup);
            }
        }

        offer.Uses++;
        return offer;
    }

    public Chooser ChooserFor(Offer offer)
    {
        if (!_choosers.TryGetValue(offer.Lineup, out var chooser))
        {
            if (_choosers.Count == MostKeptChoosers)
            {
                _choosers.Clear();
            }

            _choosers[offer.Lineup] = chooser = offer.Lineup.Problem.Space.NewChooser();
        }

        chooser.Required = offer.Required;
        return chooser;
    }

    /// <summary>The shares of a uniformly drawn action: counted where there is a diagram, and otherwise from many draws.</summary>
    public ArmShares UniformOf(Offer offer)
    {
        if (!_uniform.TryGetValue(offer, out var shares))
        {
            shares = offer.Required.Length == 0 && offer.Lineup.Problem.Space.Diagram is { } diagram ? Counted(offer, diagram)
                : Drawn(offer);
            if ((_keptValues += 16 + shares.Weights.Length) > MostKeptValues)
            {
                _uniform.Clear();
                _keptValues = 0;
            }

            _uniform[offer] = shares;
        }

        return shares;
    }

    private static ArmShares Counted(Offer offer, Diagram diagram)
    {
        var lineup = offer.Lineup;
        var family = offer.Lineup.Problem.Space.Family;
        var excluded = offer.Excluded;
        var blocked = new bool[excluded.Length == 0 ? 0 : family.TermCount];
        if (excluded.Length > 0)
        {
            family.Block(excluded, blocked);
        }

        var chances = TermChances(diagram, blocked, family.TermCount);
        int[] terms = [.. Enumerable.Range(0, chances.Length).Where(term => chances[term] > 0)];
        return family is ListFamily ? ArmShares.Of(lineup, Array.ConvertAll(terms, item => (family.ChoiceOf([item]), chances[item])))
            : new ArmShares(
                Array.ConvertAll(terms, lineup.ArmAt),
                Array.ConvertAll(terms, term => chances[term]),
                [.. terms.SelectMany(term => Enumerable.Repeat(chances[term], lineup.Problem.Objectives.Count))]);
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
    private ArmShares Drawn(Offer offer)
    {
        var chooser = ChooserFor(offer);
        var excluded = offer.Excluded;
        var width = offer.Lineup.Problem.Objectives.Count;
        var values = new double[offer.Lineup.Count * width];
        var weights = Enumerable.Repeat(1.0, width).ToArray();
        var affordable = Math.Clamp(1e9 / WorkOfChoice(offer.Lineup, findsFront: false), FewestDraws, MostDraws);
        var draws = new List<Choice>();
        for (var left = Count == 1 ? affordable : Math.Min(affordable, FewestDraws + (4 * offer.Uses)); left > 0; left--)
        {
            if ((offer.Required.Length == 0 ? chooser.Any(-1, excluded, _random)
                : chooser.Best(values, weights, excluded, _random)) is { } draw)
            {
                draws.Add(draw.Action);
            }
        }

        return ArmShares.Evenly(offer.Lineup, draws);
    }
}
