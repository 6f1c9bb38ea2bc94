using System.Buffers;

namespace ComoMab.Projections;

/// <summary>
/// The action that a "why not" asks about. It may be written as any output writes it: with commas or plus signs between the arms,
/// and with the weights of a listed action. Names may hold those signs themselves, so the longest names that fit win.
/// </summary>
/// <param name="Arms">Its arms, in rising order.</param>
/// <param name="Factors">The weight that was written before an arm, as its text.</param>
internal sealed record AskedAction(ValueList<int> Arms, IReadOnlyDictionary<int, string> Factors)
{
    private static readonly SearchValues<char> s_factorCharacters = SearchValues.Create("0123456789./eE-");

    private const string Place = "why not";

    /// <summary>A name and eight weights.</summary>
    private const int LongestTerm = Limits.NameLength + 200;

    public static AskedAction Of(Setup setup, IReadOnlyList<string> texts)
    {
        var arms = new SortedSet<int>();
        var factors = new Dictionary<int, string>();
        foreach (var text in texts)
        {
            var terms = TermsOf(name => setup.FindArm(name), text);
            arms.UnionWith(terms?.Select(term => term.Arm) ?? ArmNames.Resolve(setup, text.Split(" + "), Place));
            foreach (var term in terms?.Where(term => term.Factor is not null) ?? [])
            {
                factors[term.Arm] = term.Factor!;
            }
        }

        return new AskedAction(arms.ToValueList(), factors);
    }

    /// <summary>The names in a text, in its order, where the arms are a request's own. A ranking may have ", then " between them.</summary>
    public static IEnumerable<string> NamesIn(string text, IReadOnlyList<Arm> rows)
    {
        var places = rows.Index().ToDictionary(row => row.Item.Name, row => (int?)row.Index);
        return (TermsOf(places.GetValueOrDefault, text) ?? TermsOf(places.GetValueOrDefault, text.Replace(", then ", ",")))
            ?.Select(term => rows[term.Arm].Name) ?? text.Split(',', StringSplitOptions.TrimEntries);
    }

    /// <summary>The action that is meant; null if there is none. Of several items that fit, it is the chosen one, or the first.</summary>
    public Choice? In(Deliberation made)
    {
        if (made.Run.Scenario.Actions is not ListActions list)
        {
            return Factors.Values.All(factor => factor == "1") ? made.Find(Arms) : null;
        }

        return list.Items.Index()
            .Where(item => item.Item.Count == Arms.Count && item.Item.All(Fits))
            .OrderByDescending(item => item.Index == made.Selected.Item)
            .Select(item => (Choice?)new Choice(item.Item.Select(IndexOf).ToValueList(), item.Index))
            .FirstOrDefault();

        int IndexOf(WeightedArm member) => made.Run.Setup.IndexOf(member.Arm, Place);

        bool Fits(WeightedArm member) => Arms.Span.BinarySearch(IndexOf(member)) >= 0
            && (Factors.Count == 0 || Factors.GetValueOrDefault(IndexOf(member), "1") == ActionName.Factor(member.Weights));
    }

    public string NameIn(Setup setup) => string.Join(
        " + ", Arms.Select(arm => (Factors.TryGetValue(arm, out var factor) ? factor + ActionName.Times : "") + setup.Arms[arm].Name));

    /// <summary>Cuts a text into arms, from its end, so that each cut is tried once; null if that cannot be done.</summary>
    private static List<Term>? TermsOf(Func<string, int?> find, string text)
    {
        int[] cuts = [-1, .. Enumerable.Range(0, text.Length).Where(at => text[at] is ',' or '+'), text.Length];
        var found = new (Term Term, int Next)?[cuts.Length];
        var last = cuts.Length - 1;
        for (var from = last - 1; from >= 0; from--)
        {
            for (var to = from + 1; to <= last && cuts[to] - cuts[from] <= LongestTerm; to++)
            {
                if ((to == last || found[to] is not null) && TermOf(find, text[(cuts[from] + 1)..cuts[to]]) is { } term)
                {
                    found[from] = (term, to);
                }
            }
        }

        var terms = new List<Term>();
        for (var step = found[0]; step is var (term, next); step = found[next])
        {
            terms.Add(term);
        }

        return terms.Count > 0 ? terms : null;
    }

    private static Term? TermOf(Func<string, int?> find, string text) =>
        (find(text) ?? find(text.Trim())) is { } arm ? new Term(arm, null)
        : text.AsSpan().IndexOfAny("×*xX") is > 0 and var sign && !text.AsSpan(..sign).Trim().ContainsAnyExcept(s_factorCharacters)
            && find(text[(sign + 1)..].Trim()) is { } weighted ? new Term(weighted, text[..sign].Trim())
        : null;

    private readonly record struct Term(int Arm, string? Factor);
}
