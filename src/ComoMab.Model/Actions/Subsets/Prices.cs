namespace ComoMab.Model;

/// <summary>
/// A Lagrangian relaxation of the best subset. With a price on each limit and on a place in the action, an arm's profit
/// is its score less the price of what it uses. No action scores more than the positive profits plus the price of all
/// the caps. That holds for any prices, and good ones make it tight.
/// </summary>
internal sealed class Prices
{
    private const int Halvings = 20;
    private const int MostDoublings = 30;
    private const int MostSweeps = 4;

    /// <summary>The most arms that are looked at, over all trial prices.</summary>
    private const int MostWork = 6_000_000;

    private readonly SubsetRules _rules;
    private readonly List<int> _open;
    private readonly double[] _prices;
    private readonly double[] _used;
    private readonly int[] _positionOf;
    private double _placePrice;
    private long _work;

    /// <summary>Finds prices for some arms. Positions in that list stand for the arms from here on.</summary>
    public Prices(SubsetRules rules, List<int> open, Int128[] scores)
    {
        _rules = rules;
        _open = open;
        _prices = new double[rules.Limits.Count];
        _used = new double[rules.Limits.Count];
        _positionOf = [.. Enumerable.Repeat(-1, rules.ArmCount)];
        foreach (var (position, arm) in open.Index())
        {
            _positionOf[arm] = position;
        }

        double[] own = [.. open.Select(arm => (double)scores[arm])];
        Profits = [.. own];
        var typical = 1 + (own.Sum(Math.Abs) / Math.Max(1, own.Length));
        var sweeps = Sweep(typical) > 1 ? MostSweeps : 1;
        for (var sweep = 1; sweep < sweeps; sweep++)
        {
            Sweep(typical);
        }

        var hasEnough = Pick(pricesGroups: true);
        var caps = _prices.Select((price, limit) => price * (double)rules.Limits[limit].Cap)
            .Append(_placePrice * (_placePrice > 0 ? rules.Max : rules.Min)).ToList();
        Profits = [.. own.Select((score, position) => score - PriceOf(open[position], signed: true) - _placePrice)];
        var size = own.Select((score, position) => Math.Abs(score) + PriceOf(open[position], signed: false)).Sum();
        Slack = 1e-15 * (8 + open.Count + rules.Limits.Count)
            * (size + caps.Sum(Math.Abs) + (open.Count * Math.Abs(_placePrice)));
        Ceiling = Profits.Sum(profit => Math.Max(0, profit)) + caps.Sum();
        IsHopeless = !hasEnough || Ceiling + Slack < own.Sum(score => Math.Min(0, score));
    }

    /// <summary>Each arm's profit.</summary>
    public double[] Profits { get; }

    /// <summary>
    /// What no action scores more than. Each profit that an action goes against lowers that by its size.
    /// </summary>
    public double Ceiling { get; }

    /// <summary>More than the rounding error of the ceiling and of a sum of profits.</summary>
    public double Slack { get; }

    /// <summary>Whether the prices prove that there is no action.</summary>
    public bool IsHopeless { get; }

    private double PriceOf(int arm, bool signed)
    {
        var sum = 0.0;
        foreach (var (limit, use) in _rules.UsesOf(arm))
        {
            sum += _prices[limit] * (double)(signed ? use : Int128.Abs(use));
        }

        return sum;
    }

    /// <summary>
    /// Sets each price, but those of the finest groups, to the least that keeps its limit. Counts those above 0.
    /// </summary>
    private int Sweep(double typicalScore)
    {
        Pick(pricesGroups: false);
        foreach (var (index, limit) in _rules.Limits.Index().Where(limit => limit.Item.Partition != _rules.Finest))
        {
            if (_work > MostWork || (_prices[index] == 0 && _used[index] <= (double)limit.Cap) || Keeps(index, 0))
            {
                continue;
            }

            double low = 0, high = typicalScore / limit.Uses.Average(use => 1e-9 + Math.Abs((double)use));
            for (var doubling = 0; doubling < MostDoublings && !Keeps(index, high); doubling++)
            {
                low = high;
                high = 2 * high;
            }

            for (var halving = 0; halving < Halvings; halving++)
            {
                var middle = (low + high) / 2;
                (low, high) = Keeps(index, middle) ? (low, middle) : (middle, high);
            }

            Keeps(index, high);
        }

        return _prices.Count(price => price > 0);
    }

    /// <summary>Sets a limit's price, and says whether the most profitable arms then keep the limit.</summary>
    private bool Keeps(int index, double price)
    {
        var limit = _rules.Limits[index];
        var rise = price - _prices[index];
        _prices[index] = price;
        for (var member = 0; member < limit.Arms.Length; member++)
        {
            if (_positionOf[limit.Arms[member]] is >= 0 and var position)
            {
                Profits[position] -= rise * (double)limit.Uses[member];
            }
        }

        Pick(pricesGroups: false);
        return _used[index] <= (double)limit.Cap;
    }

    /// <summary>
    /// Takes the most profitable arms within the count and the finest groups. These form a matroid, so greed is exact,
    /// and the first arm that each of them turns away gives its price. False if there are too few arms.
    /// </summary>
    private bool Pick(bool pricesGroups)
    {
        _work += _open.Count;
        Array.Clear(_used);
        var queue = new PriorityQueue<int, (double, int)>(Profits.Select((profit, at) => (at, (-profit, at))));
        var turnedAway = new List<(int Group, double Profit)>();
        var count = 0;
        var last = 0.0;
        var next = double.NegativeInfinity;
        while (queue.TryDequeue(out var position, out _))
        {
            var group = _rules.GroupOf[_open[position]];
            var profit = Profits[position];
            if (count == _rules.Max || (count >= _rules.Min && profit <= 0))
            {
                next = profit;
                break;
            }

            if (group >= 0 && _used[group] >= (double)_rules.Limits[group].Cap)
            {
                turnedAway.Add((group, profit));
                continue;
            }

            count++;
            last = profit;
            foreach (var (limit, use) in _rules.UsesOf(_open[position]))
            {
                _used[limit] += (double)use;
            }
        }

        _placePrice = Math.Min(Math.Max(0, next), last);
        foreach (var (group, profit) in pricesGroups ? turnedAway : [])
        {
            _prices[group] = Math.Max(_prices[group], profit - _placePrice);
        }

        return count >= _rules.Min;
    }
}
