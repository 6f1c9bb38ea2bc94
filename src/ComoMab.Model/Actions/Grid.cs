using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace ComoMab.Model;

/// <summary>
/// The integers that fronts are computed on. An objective's step is 10^⌊log₁₀ width⌋ · 10⁻⁹, so decimal values add up
/// exactly and in any order.
/// </summary>
internal sealed class Grid
{
    /// <summary>The largest size of a sum. Differences of two sums, with a margin, still fit 64 bits.</summary>
    private const long LargestSum = 1L << 61;

    private readonly double[] _stepsPerUnit;
    private readonly double[] _stepsPerWidth;
    private readonly double[] _unitsPerStep;
    private readonly double[] _repeatedStepsPerUnit;
    private readonly double _largestTerm;

    /// <summary>
    /// A grid for sums of up to <paramref name="mostTerms"/> values with weights up to the given one.
    /// </summary>
    public Grid(IReadOnlyList<Objective> objectives, int mostTerms, double mostWeight)
    {
        Objectives = objectives;
        Dimensions = objectives.Count;
        var exponents = objectives.Select(objective => ExponentOf(objective.Width)).ToList();
        _stepsPerUnit = [.. exponents.Select(exponent => PowerOfTen(9 - exponent))];
        _unitsPerStep = [.. exponents.Select(exponent => PowerOfTen(exponent - 9))];
        _stepsPerWidth = [.. objectives.Select((objective, j) => Math.Round(objective.Width * _stepsPerUnit[j]))];
        _repeatedStepsPerUnit =
            [.. Enumerable.Range(0, Dimensions * Vector<double>.Count).Select(i => _stepsPerUnit[i % Dimensions])];
        _largestTerm = LargestSum / mostTerms;
        for (var j = 0; j < Dimensions; j++)
        {
            var farthest = Math.Max(Math.Abs(objectives[j].Low), Math.Abs(objectives[j].High)) + objectives[j].Width;
            if (!(farthest * _stepsPerUnit[j] * Math.Max(1, mostWeight) <= _largestTerm))
            {
                throw Refuse.TooLarge(
                    $"actions, objective {Refuse.Quote(objectives[j].Name)}",
                    $"An action's value, a sum over up to {Refuse.Count(mostTerms)} arms, is too large to be exact.",
                    "Use smaller weights, or a range that is wider or closer to 0.");
            }
        }
    }

    public IReadOnlyList<Objective> Objectives { get; }

    public int Dimensions { get; }

    /// <summary>The most steps that one term may have, either way.</summary>
    public long LargestTerm => (long)_largestTerm;

    /// <summary>For each objective, the steps in the width of its range: from 10⁹ to 10¹⁰.</summary>
    public ReadOnlySpan<double> StepsPerWidth => _stepsPerWidth;

    /// <summary>
    /// The nearest step, ties to even. An index so far out that a sum could overflow is held short of that.
    /// </summary>
    public long Round(double value, int objective) =>
        (long)Math.Round(Math.Clamp(value * _stepsPerUnit[objective], -_largestTerm, _largestTerm));

    /// <summary>Rounds rows of one value per objective, exactly as the other overload does.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Round(ReadOnlySpan<double> values, Span<long> steps)
    {
        int index = 0, lanes = Vector<double>.Count;
        if (Vector.IsHardwareAccelerated)
        {
            var limit = new Vector<double>(_largestTerm);
            for (var phase = 0; index + lanes <= values.Length; index += lanes)
            {
                var scaled = new Vector<double>(values[index..]) * new Vector<double>(_repeatedStepsPerUnit, phase);
                var held = Vector.ConditionalSelect(Vector.GreaterThan(scaled, limit), limit, scaled);
                held = Vector.ConditionalSelect(Vector.LessThan(held, -limit), -limit, held);
                Rounded(held).CopyTo(steps[index..]);
                phase = phase + lanes == _repeatedStepsPerUnit.Length ? 0 : phase + lanes;
            }
        }

        for (; index < values.Length; index++)
        {
            steps[index] = Round(values[index], index % Dimensions);
        }
    }

    /// <summary>
    /// A point in the user's units. Of the step and its inverse, the one that is a whole number is exact.
    /// </summary>
    public ValueList<double> ToUnits(ReadOnlySpan<long> point)
    {
        var units = new double[Dimensions];
        for (var j = 0; j < units.Length; j++)
        {
            units[j] = _stepsPerUnit[j] >= 1 ? point[j] / _stepsPerUnit[j] : point[j] * _unitsPerStep[j];
        }

        return new ValueList<double>(units);
    }

    private static int ExponentOf(double width)
    {
        // log₁₀ 2 is just under 0.30103, so this starts at or above the answer.
        var exponent = (int)Math.Ceiling((Math.ILogB(width) + 1) * 0.30103) + 1;
        while (PowerOfTen(exponent) > width)
        {
            exponent--;
        }

        return exponent;
    }

    /// <summary>The nearest double to a power of ten. Parsing rounds correctly on every platform.</summary>
    private static double PowerOfTen(int exponent) =>
        double.Parse("1e" + exponent.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>
    /// The nearest whole numbers, with ties to even and NaN as 0. Most processors convert only one number at a time. But adding 1.5 · 2⁵²
    /// rounds a smaller number into the sum's low bits, which is done here for the upper and the lower 32 bits apart.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<long> Rounded(Vector<double> values)
    {
        const double Word = 1L << 32;
        var shift = new Vector<double>(3L << 51);
        var upper = (values * (1 / Word)) + shift;
        var lower = values - ((upper - shift) * Word) + shift;
        var whole = (Vector.AsVectorInt64(upper) << 32) + Vector.AsVectorInt64(lower) - Vector.AsVectorInt64(shift);
        return whole & Vector.Equals(values, values);
    }
}
