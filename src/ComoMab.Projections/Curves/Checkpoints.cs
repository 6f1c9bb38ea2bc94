namespace ComoMab.Projections;

/// <summary>
/// Where curves are read: at every number up to 20, and then at 75 round numbers in each decade, at most 5 % apart.
/// That suits linear and logarithmic axes alike, and needs no knowledge of where the curve will end.
/// </summary>
internal static class Checkpoints
{
    public static long After(long number)
    {
        var unit = 1L;
        while (number / unit >= 200)
        {
            unit *= 10;
        }

        var step = unit * (number / unit) switch { < 50 => 1, < 100 => 2, _ => 5 };
        return ((number / step) + 1) * step;
    }

    /// <summary>The checkpoints below a number, and then that number.</summary>
    public static IEnumerable<long> Through(long last)
    {
        for (var number = 1L; number < last; number = After(number))
        {
            yield return number;
        }

        yield return last;
    }
}
