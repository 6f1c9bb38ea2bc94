namespace ComoMab.Model;

/// <summary>
/// The features of some arms, as a regression reads them. Each feature gives each arm one level and one value: a category
/// has a level for each text and the value 1, and a number has one level and its standardised asinh as the value.
/// A missing cell has the value 0.
/// </summary>
internal sealed class ArmFeatures
{
    /// <summary>A number counts as at most this many standard deviations from the mean.</summary>
    private const double FarthestDeviations = 4;

    private ArmFeatures(Feature[] features) => All = features;

    public static ArmFeatures None { get; } = new([]);

    public IReadOnlyList<Feature> All { get; }

    /// <summary>Reads arms whose cells are known to be of the declared kinds. Levels are in the order of their first arms.</summary>
    public static ArmFeatures Of(IReadOnlyDictionary<string, FeatureKind> declared, IEnumerable<Arm> arms) =>
        declared.Count == 0 ? None : new([.. declared.Select(feature =>
        {
            var cells = arms.Select(arm => ContextRules.Read(feature.Value, arm.Cell(feature.Key), "features", feature.Key)).ToList();
            return feature.Value == FeatureKind.Number ? OfNumbers(cells) : OfCategories(cells);
        })]);

    /// <summary>The feature that all of so many arms share.</summary>
    public static Feature Constant(int armCount) => new(1, new int[armCount], [.. Enumerable.Repeat(1.0, armCount)]);

    private static Feature OfCategories(List<ContextValue> cells)
    {
        var levels = new Dictionary<string, int>(StringComparer.Ordinal);
        int[] levelOf =
            [.. cells.Select(cell => cell.Text is not { } text ? 0 : levels.TryAdd(text, levels.Count) ? levels.Count - 1 : levels[text])];
        return new Feature(Math.Max(1, levels.Count), levelOf, [.. cells.Select(cell => cell.IsMissing ? 0.0 : 1)]);
    }

    private static Feature OfNumbers(List<ContextValue> cells)
    {
        double?[] values = [.. cells.Select(cell => cell.Number is { } number ? Asinh.Of(number) : (double?)null)];
        double count = 0, mean = 0, squares = 0;
        foreach (var value in values.OfType<double>())
        {
            var step = value - mean;
            mean += step / ++count;
            squares += step * (value - mean);
        }

        var scale = squares > 0 ? Math.Sqrt(count / squares) : 0;
        return new Feature(
            1,
            new int[cells.Count],
            [.. values.Select(value => Math.Clamp(((value ?? mean) - mean) * scale, -FarthestDeviations, FarthestDeviations))]);
    }

    /// <summary>One feature, with a level and a value for each arm.</summary>
    internal sealed record Feature(int LevelCount, int[] Levels, double[] Values);
}
