namespace ComoMab.Projections;

/// <summary>
/// Draws from a density that is known up to a factor, one coordinate at a time (Neal, 2003). It picks a height under the density,
/// and then a point of a window around the last one, shrinking the window until the density there is above that height.
/// </summary>
/// <param name="point">The start, where the density is not 0. Each step changes it in place.</param>
/// <param name="logDensity">The logarithm of the density.</param>
/// <param name="random">The stream to draw from.</param>
internal sealed class SliceSampler(double[] point, Func<double[], double> logDensity, SeededRandom random)
{
    private const double Window = 4;
    private const int MostTries = 60;

    private double _level = logDensity(point);

    public void Step()
    {
        for (var axis = 0; axis < point.Length; axis++)
        {
            var start = point[axis];
            var height = _level + Math.Log(random.NextDouble());
            var low = start - (Window * random.NextDouble());
            var high = low + Window;
            for (var tries = 0; tries < MostTries; tries++)
            {
                var next = point[axis] = low + ((high - low) * random.NextDouble());
                if (logDensity(point) is var level && level > height)
                {
                    _level = level;
                    break;
                }

                (low, high, point[axis]) = next < start ? (next, high, start) : (low, next, start);
            }
        }
    }
}
