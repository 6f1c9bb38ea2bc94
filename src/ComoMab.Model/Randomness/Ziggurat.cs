namespace ComoMab.Model;

/// <summary>
/// Normal draws by the ziggurat method (Marsaglia and Tsang, 2000). Layers of equal area cover the bell, so a uniform
/// point of a uniform layer nearly always lies under it, and costs one random word and no logarithm.
/// </summary>
internal static class Ziggurat
{
    private const int Layers = 256;

    /// <summary>Where the lowest layer ends and the tail begins. With this value the top layer closes the bell.</summary>
    internal const double Tail = 3.6541528853610088;

    /// <summary>The area of each layer; the lowest includes the tail.</summary>
    private const double Area = 0.004928673233974658;

    /// <summary>The half-width of each layer from the lowest up, and lastly 0.</summary>
    private static readonly double[] s_widths = Widths();

    public static double Next(SeededRandom random)
    {
        while (true)
        {
            // The low bits pick the layer, and the high ones a signed place in it.
            var bits = random.NextBits();
            var layer = (int)(bits % Layers);
            var x = (((long)bits >> 12) + 0.5) * (1.0 / (1L << 51)) * s_widths[layer];
            if (Math.Abs(x) < s_widths[layer + 1])
            {
                return x;
            }

            if (layer == 0)
            {
                return Math.CopySign(InTail(random), x);
            }

            double bottom = Bell(s_widths[layer]), top = Bell(s_widths[layer + 1]);
            if (bottom + (random.NextDouble() * (top - bottom)) < Bell(x))
            {
                return x;
            }
        }
    }

    /// <summary>Marsaglia (1964): an exponential step beyond the tail's start, thinned to the bell's shape.</summary>
    internal static double InTail(SeededRandom random)
    {
        while (true)
        {
            var step = -PortableMath.Log(random.NextDouble()) / Tail;
            if (-2 * PortableMath.Log(random.NextDouble()) > step * step)
            {
                return Tail + step;
            }
        }
    }

    private static double Bell(double x) => PortableMath.Exp(-0.5 * x * x);

    private static double[] Widths()
    {
        var widths = new double[Layers + 1];
        widths[0] = Area / Bell(Tail);
        widths[1] = Tail;
        for (var layer = 2; layer < Layers; layer++)
        {
            var below = widths[layer - 1];
            widths[layer] = Math.Sqrt(-2 * PortableMath.Log(Bell(below) + (Area / below)));
        }

        return widths;
    }
}
