namespace ComoMab.Projections;

/// <summary>The actions that together earn most within the limits on a mean, by the best estimates.</summary>
/// <param name="Actions">Each action with its share of the decisions, the largest first.</param>
/// <param name="Weights">The gains and the prices under which each of them is a best action.</param>
/// <param name="MeetsLimits">False if no mix does; it is then the nearest.</param>
internal sealed record Mix(IReadOnlyList<(Choice Action, double Share)> Actions, double[] Weights, bool MeetsLimits)
{
    /// <summary>What a miss of a whole limit costs against a gain of a whole range, so that meeting the limits comes first.</summary>
    private const double Penalty = 1e6;
    private const double Tolerance = 1e-9;
    private const int MostPivots = 500;

    /// <summary>The rules that it mixes, each with an action for every kind of request.</summary>
    public required IReadOnlyList<(IReadOnlyList<Choice> Actions, double Share)> Rules { get; init; }

    /// <summary>
    /// Solves the linear programme over the shares by the revised simplex method with column generation (Dantzig and Wolfe, 1960):
    /// its duals are prices, and the best action at those prices is the column that enters. So actions are never listed.
    /// </summary>
    /// <remarks>
    /// A limit holds over all requests. So a column is a whole rule, with an action for each kind of request, and the mix is of the actions
    /// that those rules take in the first kind.
    /// </remarks>
    /// <returns>Null if no action is left.</returns>
    public static Mix? Of(Beliefs beliefs, IReadOnlyList<RequestKind> kinds, double[] gains, bool[] excluded)
    {
        var run = beliefs.Run;
        var chooser = beliefs.Problem.Space.NewChooser();
        if (BestAt(kinds[0].Means, chooser, gains, excluded) is not { } first)
        {
            return null;
        }

        // A row for each limit, in units of its own size, and a last one that makes the shares add up to 1.
        var debts = run.Debts;
        var weights = gains;
        var scales =
            Array.ConvertAll(debts, debt => debt.Sign / Math.Max(Math.Abs(debt.Limit), 1e-6 * run.Objectives[debt.Objective].Width));
        var basis = new Basis([.. debts.Select((debt, row) => scales[row] * debt.Limit), 1]);
        basis.Pivot(ColumnAt(gains), debts.Length);
        foreach (var row in Enumerable.Range(0, debts.Length).Where(row => basis.Levels[row] < 0))
        {
            basis.Pivot(basis.Slack(row, -1), row);
        }

        for (var pivots = 0; pivots < MostPivots; pivots++)
        {
            var duals = basis.Duals();
            weights = [.. gains.Select((gain, j) => gain - debts.Index().Where(debt => debt.Item.Objective == j)
                .Sum(debt => duals[debt.Index] * scales[debt.Index] * run.Objectives[j].Sign * run.Objectives[j].Width))];
            var entering = Enumerable.Range(0, debts.Length).SelectMany(row => new[] { basis.Slack(row, 1), basis.Slack(row, -1) })
                .Concat(new[] { weights }.Select(ColumnAt))
                .FirstOrDefault(column => column.Gain - Packed.Dot(duals, column.Cells) > Tolerance * (1 + duals.Max(Math.Abs) * 1e-3));
            if (entering is null || !basis.Enter(entering))
            {
                break;
            }
        }

        var used = basis.Columns.Zip(basis.Levels).Where(member => member.Second > Tolerance).ToList();
        var rules = used.Where(member => member.First.Actions is not null)
            .Select(member => (Actions: member.First.Actions!, Share: member.Second)).ToList();
        var shares = rules.GroupBy(rule => rule.Actions[0], (action, same) => (Action: action, Share: same.Sum(rule => rule.Share)));
        var meetsLimits = !used.Exists(member => member.First.Gain == -Penalty);
        return new Mix([.. shares.OrderByDescending(member => member.Share)], weights, meetsLimits) { Rules = rules };

        Column ColumnAt(double[] priced)
        {
            var actions = kinds.Select(kind => BestAt(kind.Means, chooser, priced, excluded) ?? first).ToList();
            double[] values = [.. run.Objectives.Select((objective, j) => objective.Sign * kinds.Zip(
                actions, (kind, action) => kind.Share * beliefs.Problem.ValueOf(action, j, place => kind.Means[(place * gains.Length) + j]))
                    .Sum())];
            return new Column(
                [.. debts.Select((debt, row) => scales[row] * values[debt.Objective]), 1],
                run.Objectives.Select((objective, j) => gains[j] * objective.Sign * values[j] / objective.Width).Sum(),
                actions);
        }
    }

    private static Choice? BestAt(double[] means, Chooser chooser, double[] weights, bool[] excluded) => chooser.Best(
        [.. means.Select((mean, cell) => weights[cell % weights.Length] < 0 ? -mean : mean)],
        Array.ConvertAll(weights, Math.Abs),
        excluded,
        new SeededRandom(0))?.Action;

    /// <summary>A rule, or without one what a limit leaves over or is missed by.</summary>
    private sealed record Column(double[] Cells, double Gain, IReadOnlyList<Choice>? Actions = null);

    /// <summary>The columns in use, their levels, and the inverse of their matrix.</summary>
    private sealed class Basis
    {
        private readonly double[][] _inverse;

        public Basis(double[] limits)
        {
            Levels = limits;
            Columns = [.. limits.Select((_, row) => Slack(row, 1))];
            _inverse = Array.ConvertAll(Columns, column => column.Cells.ToArray());
        }

        public double[] Levels { get; }

        public Column[] Columns { get; }

        public Column Slack(int row, int sign) => new([.. Levels.Select((_, other) => other == row ? sign : 0.0)], sign > 0 ? 0 : -Penalty);

        public double[] Duals() => [.. Levels.Select((_, at) => Columns.Select((column, row) => column.Gain * _inverse[row][at]).Sum())];

        /// <summary>Puts a column in place of the one whose level reaches 0 first.</summary>
        public bool Enter(Column column)
        {
            var falling =
                _inverse.Select((line, row) => (Row: row, Rate: Packed.Dot(line, column.Cells))).Where(r => r.Rate > 1e-12).ToList();
            if (falling.Count > 0)
            {
                Pivot(column, falling.MinBy(r => Levels[r.Row] / r.Rate).Row);
            }

            return falling.Count > 0;
        }

        public void Pivot(Column column, int leaving)
        {
            var rates = Array.ConvertAll(_inverse, line => Packed.Dot(line, column.Cells));
            _inverse[leaving] = Array.ConvertAll(_inverse[leaving], cell => cell / rates[leaving]);
            Levels[leaving] = Levels[leaving] / rates[leaving];
            Columns[leaving] = column;
            foreach (var row in Enumerable.Range(0, Levels.Length).Where(row => row != leaving))
            {
                Packed.Add(_inverse[row], -rates[row], _inverse[leaving]);
                Levels[row] -= rates[row] * Levels[leaving];
            }
        }
    }
}
