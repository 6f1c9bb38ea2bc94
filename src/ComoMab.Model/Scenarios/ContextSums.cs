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
    /// <summary>For each objective, how far trees are to be believed; none if they have helped in no objective.</summary>
    public ValueList<double> TreeWeights { get; init; } = ValueList<double>.Empty;

    /// <summary>The rows for those trees.</summary>
    public ValueList<TreeSample> Samples { get; init; } = ValueList<TreeSample>.Empty;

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
        Samples = Samples.Select(sample => sample.With(scores => scores.Times(1 / factorOf(sample.Arm, sample.Objective)))).ToValueList(),
    };

    /// <summary>These sums for a scenario with the same context, whose arms and objectives are matched by name.</summary>
    public ContextSums Translated(Scenario from, Scenario to)
    {
        var arms = to.Arms.Index().ToDictionary(arm => arm.Item.Name, arm => arm.Index);
        var matches = from.Objectives.Select(was => to.Objectives.Index()
            .Where(now => now.Item.Name.Equals(was.Name, StringComparison.OrdinalIgnoreCase))
            .Select(now => (now.Index, Scale: was.Sign * was.Width / (now.Item.Sign * now.Item.Width), Shift: now.Item.ToScore(was.Worst)))
            .ToList()).ToList();
        var regressions = Regressions.Where(sums => IsKept(sums.Arm)).SelectMany(sums => matches[sums.Objective], (sums, now) =>
            new RegressionSums(
                arms[from.Arms[sums.Arm].Name],
                now.Index,
                sums.Products.Select((sum, column) => (now.Scale * sum) + (now.Shift * sums.Squares[column * (column + 1) / 2]))
                    .ToValueList(),
                sums.Squares));
        var samples = Samples.Where(sample => IsKept(sample.Arm)).SelectMany(sample => matches[sample.Objective], (sample, now) =>
            sample.With(scores => scores.Rescaled(now.Scale, now.Shift)) with
            {
                Arm = arms[from.Arms[sample.Arm].Name],
                Objective = now.Index,
            });
        var weights = to.Objectives.Select((_, index) =>
            TreeWeights.Where((_, was) => matches[was].Exists(now => now.Index == index)).FirstOrDefault());
        return this with
        {
            Regressions = regressions.ToValueList(),
            Samples = samples.ToValueList(),
            TreeWeights = TreeWeights.Count > 0 ? weights.ToValueList() : TreeWeights,
        };

        bool IsKept(int arm) => arms.ContainsKey(from.Arms[arm].Name);
    }
}

/// <summary>The sums of one arm in one objective, over as many leading columns as it has met.</summary>
/// <param name="Arm">The arm's index.</param>
/// <param name="Objective">The objective's index.</param>
/// <param name="Products">Σ x y.</param>
/// <param name="Squares">The lower triangle of Σ x xᵀ, row after row.</param>
internal sealed record RegressionSums(int Arm, int Objective, ValueList<double> Products, ValueList<double> Squares);
