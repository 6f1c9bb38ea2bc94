namespace ComoMab.Model;

/// <summary>
/// What a history tells of how rewards depend on the context, summed up so that its size does not grow with its rows. The sums are
/// over the columns x that <c>como-bayes</c> makes of a context, and the scores y.
/// </summary>
/// <param name="Forms">How many columns each number has.</param>
/// <param name="Origins">For each number, the value that its columns are measured from; 0 if it was never given.</param>
/// <param name="Counts">For each number, how often it was given.</param>
/// <param name="Totals">The sum of each of their columns over those times.</param>
/// <param name="Levels">The further columns: the position of a part of the context, and its text.</param>
/// <param name="Regressions">The sums of each arm and objective that has any.</param>
internal sealed record ContextSums(
    int Forms,
    ValueList<double> Origins,
    ValueList<double> Counts,
    ValueList<double> Totals,
    ValueList<(int Part, string Text)> Levels,
    ValueList<RegressionSums> Regressions)
{
    /// <summary>These sums as if each arm had fewer rows in each objective, by some factor.</summary>
    public ContextSums Thinned(Func<int, int, double> factorOf) => this with
    {
        Regressions = Regressions.Select(sums => factorOf(sums.Arm, sums.Objective) is var factor and not 1
            ? sums with
            {
                Products = sums.Products.Select(sum => sum / factor).ToValueList(),
                Squares = sums.Squares.Select(sum => sum / factor).ToValueList(),
            }
            : sums).ToValueList(),
    };

    /// <summary>These sums for a scenario with the same context, whose arms and objectives are matched by name.</summary>
    public ContextSums Translated(Scenario from, Scenario to)
    {
        var arms = to.Arms.Index().ToDictionary(arm => arm.Item.Name, arm => arm.Index);
        var regressions = Regressions.Where(regression => arms.ContainsKey(from.Arms[regression.Arm].Name)).SelectMany(regression =>
        {
            var was = from.Objectives[regression.Objective];
            return to.Objectives.Index().Where(now => now.Item.Name.Equals(was.Name, StringComparison.OrdinalIgnoreCase)).Select(now =>
            {
                var scale = was.Sign * was.Width / (now.Item.Sign * now.Item.Width);
                var shift = now.Item.ToScore(was.Worst);
                var products =
                    regression.Products.Select((sum, column) => (scale * sum) + (shift * regression.Squares[column * (column + 1) / 2]));
                return new RegressionSums(arms[from.Arms[regression.Arm].Name], now.Index, products.ToValueList(), regression.Squares);
            });
        });
        return this with { Regressions = regressions.ToValueList() };
    }
}

/// <summary>The sums of one arm in one objective, over as many leading columns as it has met.</summary>
/// <param name="Arm">The arm's index.</param>
/// <param name="Objective">The objective's index.</param>
/// <param name="Products">Σ x y.</param>
/// <param name="Squares">The lower triangle of Σ x xᵀ, row after row.</param>
internal sealed record RegressionSums(int Arm, int Objective, ValueList<double> Products, ValueList<double> Squares);
