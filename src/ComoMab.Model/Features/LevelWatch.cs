namespace ComoMab.Model;

/// <summary>
/// Watches the errors of a regression, over a short, a middling and a long time, for a move of the level that all arms share. A move that
/// goes unseen is put down to whichever arms are played meanwhile. Time is counted in information, of which a click brings about 1.
/// </summary>
internal record struct LevelWatch
{
    /// <summary>A mean error of so many standard errors is a move.</summary>
    private const double Errors = 3.5;

    /// <summary>The level counts as moving for so long after one.</summary>
    private const double Unrest = 3_000;

    /// <summary>
    /// A slow move makes no errors, since the constant follows it. It shows once that is so far from where it had settled.
    /// </summary>
    private const double FarthestDrift = 0.3, Settling = 120;

    private Window _short, _middling, _long;
    private double _unrest, _age, _settledLevel;

    public readonly bool IsMoving => _unrest > 0;

    /// <param name="error">A row's error, over its variance as a value and times that as a logit.</param>
    /// <param name="information">What the row tells of the logit.</param>
    /// <param name="unit">The information that counts as 1.</param>
    /// <param name="level">The regression's constant.</param>
    /// <returns>By how much the logit has moved; 0 if no move shows.</returns>
    public double Add(double error, double information, double unit, double level)
    {
        _short = _short.With(error, information, 8 * unit);
        _middling = _middling.With(error, information, 30 * unit);
        _long = _long.With(error, information, 120 * unit);
        _unrest -= information / unit;
        _age += information / unit;
        var hasDrifted = _age >= Settling && Math.Abs(level - _settledLevel) > FarthestDrift;
        _unrest = hasDrifted && !IsMoving ? Unrest : _unrest;
        _settledLevel = hasDrifted || _age < Settling ? level : _settledLevel;
        foreach (var window in (ReadOnlySpan<Window>)[_short, _middling, _long])
        {
            // Rare clicks have a skewed sum, which the unit's worth allows for.
            if (Math.Abs(window.Error) > (Errors * Math.Sqrt(window.Variance)) + Math.Sqrt(unit) && window.Information > 4 * unit)
            {
                this = new() { _unrest = Unrest };
                return Math.Clamp(window.Error / window.Information, -0.5, 0.5);
            }
        }

        return 0;
    }

    private readonly record struct Window(double Error, double Information, double Variance)
    {
        public Window With(double error, double information, double memory)
        {
            var decay = memory / (memory + information);
            return new((decay * Error) + error, (decay * Information) + information, (decay * decay * Variance) + information);
        }
    }
}
