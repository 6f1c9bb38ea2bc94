namespace ComoMab.App;

/// <summary>
/// Fits the sums that one run has over its context to another run. The sums over some columns are a part of those over all, so what
/// is kept is exactly what a model without the other columns would have learned.
/// </summary>
internal static class ContextTransfer
{
    /// <summary>Stands for a column that the sums lack, and which was therefore 0 in all their observations.</summary>
    private const int Absent = int.MaxValue;

    /// <summary>The sums over the parts that two contexts share by name and kind, laid out for the second.</summary>
    public static ContextSums ToParts(
        ContextSums sums, IReadOnlyDictionary<string, FeatureKind> from, IReadOnlyDictionary<string, FeatureKind> to)
    {
        var oldParts = from.ToList();
        var newParts = to.ToList();
        var places = newParts.ConvertAll(oldParts.IndexOf);
        var oldNumbers = oldParts.FindAll(part => part.Value == FeatureKind.Number);
        var numbers = newParts.FindAll(part => part.Value == FeatureKind.Number).ConvertAll(oldNumbers.IndexOf);
        var dense = numbers.SelectMany(
            number => Enumerable.Range(0, sums.Forms).Select(form => number < 0 ? Absent : 1 + (number * sums.Forms) + form)).ToList();
        var levels = sums.Levels
            .Select((level, index) => (Part: newParts.IndexOf(oldParts[level.Part]), level.Text, Column: DenseCount(sums) + index))
            .Where(level => level.Part >= 0).ToList();
        return new ContextSums(
            sums.Forms,
            numbers.Select(number => number < 0 ? 0 : sums.Origins[number]).ToValueList(),
            numbers.Select(number => number < 0 ? 0 : sums.Counts[number]).ToValueList(),
            dense.Select(column => column == Absent ? 0 : sums.Totals[column - 1]).ToValueList(),
            levels.Select(level => (level.Part, level.Text)).ToValueList(),
            Over(sums, [0, .. dense], [.. levels.Select(level => level.Column)]))
        {
            TreeWeights = sums.TreeWeights,
            Samples = sums.Samples.Select(sample => sample with
            {
                Cells = sample.Cells.Chunk(oldParts.Count)
                    .SelectMany(row => places.Select(place => place < 0 ? TreeModel.Missing : row[place])).ToValueList(),
            }).ToValueList(),
        };
    }

    /// <summary>The sums with as many of each part's commonest levels as the size of a scenario's model allows.</summary>
    public static ContextSums WithinLimit(ContextSums sums, Scenario scenario)
    {
        var dense = DenseCount(sums);
        var room = (int)Math.Sqrt((double)ContextRules.MostCells / scenario.Arms.Count / scenario.Objectives.Count) - dense;
        var each = sums.Levels.Count <= room ? room : Math.Max(ContextRules.FewestLevels, room / scenario.Context.Count);
        var kept = Enumerable.Range(0, sums.Levels.Count).GroupBy(level => sums.Levels[level].Part)
            .SelectMany(part => part.OrderByDescending(level => Observations(sums, dense + level)).Take(each)).Order().ToList();
        FeatureChecks.CheckSize(scenario, scenario.Arms.Count, dense + kept.Count, "from");
        return sums with
        {
            Levels = kept.Select(level => sums.Levels[level]).ToValueList(),
            Regressions = Over(sums, [.. Enumerable.Range(0, dense)], [.. kept.Select(level => dense + level)]),
        };
    }

    private static int DenseCount(ContextSums sums) => 1 + sums.Totals.Count;

    private static double Observations(ContextSums sums, int column) => sums.Regressions.Sum(regression => Square(regression, column, 0));

    /// <summary>Each regression over the given columns. Of the levels, which rise, it keeps those that it has met.</summary>
    private static ValueList<RegressionSums> Over(ContextSums sums, int[] dense, int[] levels) => sums.Regressions.Select(regression =>
    {
        int[] columns = [.. dense, .. levels.Where(column => column < regression.Products.Count)];
        return regression with
        {
            Products = columns.Select(column => column == Absent ? 0 : regression.Products[column]).ToValueList(),
            Squares = columns.SelectMany((row, index) => columns.Take(index + 1).Select(column => Square(regression, row, column)))
                .ToValueList(),
        };
    }).ToValueList();

    private static double Square(RegressionSums regression, int first, int second) =>
        Math.Max(first, second) is var row && row < regression.Products.Count
            ? regression.Squares[(row * (row + 1) / 2) + Math.Min(first, second)] : 0;
}
