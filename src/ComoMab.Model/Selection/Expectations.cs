namespace ComoMab.Model;

/// <summary>The estimates that a decision records.</summary>
internal static class Expectations
{
    /// <param name="names">The arms.</param>
    /// <param name="objectiveCount">How many objectives there are.</param>
    /// <param name="valueOf">Gives the estimate of the arm at an index in an objective, in the user's units.</param>
    public static NameMap<IReadOnlyList<double>> Of(IEnumerable<string> names, int objectiveCount, Func<int, int, double> valueOf) => names
        .Select((name, index) =>
        {
            var values = new double[objectiveCount];
            for (var objective = 0; objective < values.Length; objective++)
            {
                values[objective] = Rounded(valueOf(index, objective));
            }

            return KeyValuePair.Create(name, (IReadOnlyList<double>)new ValueList<double>(values));
        })
        .ToNameMap();

    /// <summary>Seven digits are far more than an estimate has, and keep the event short.</summary>
    private static double Rounded(double value) =>
        Math.Abs(value) is > 1e-20 and < 1e20 ? (double)new decimal((float)value) + 0.0 : value + 0.0;
}
