using System.Globalization;
using System.Text.RegularExpressions;
using ExcelNumberFormat;

namespace ComoMab.Files;

/// <summary>What a cell's number stands for, which only its format tells.</summary>
internal enum Meaning
{
    Number,
    Percentage,
    Date,
    Time,
}

/// <summary>The part of a number format that changes what a cell says. The digits that it hides still count.</summary>
/// <param name="Meaning">What the number stands for.</param>
/// <param name="Digits">How many digits a whole number is padded to with zeros, as an ID may be.</param>
/// <param name="From1904">Whether day 0 is in 1904.</param>
internal readonly partial record struct CellStyle(Meaning Meaning, int Digits = 0, bool From1904 = false)
{
    private const int LongestCode = 255;
    private const int DaysFrom1900To1904 = 1462;

    /// <summary>The formats that ECMA-376 (part 1, 18.8.30) numbers, and that no file spells out.</summary>
    public static CellStyle BuiltIn(uint id) => id == 1 ? Of("0") : new(id switch
    {
        9 or 10 => Meaning.Percentage,
        (>= 18 and <= 21) or 32 or 33 or (>= 45 and <= 47) => Meaning.Time,
        (>= 14 and <= 22) or (>= 27 and <= 36) or (>= 50 and <= 58) => Meaning.Date,
        _ => Meaning.Number,
    });

    public static CellStyle Of(string code)
    {
        if (code.Length > LongestCode)
        {
            return default;
        }

        var format = new NumberFormat(code);
        var signs = Literal().Replace(code, "");
        return new CellStyle(
            format.IsTimeSpanFormat ? Meaning.Time
            : format.IsDateTimeFormat
                ? (signs.AsSpan().ContainsAny("hHsS") && !signs.AsSpan().ContainsAny("dDyY") ? Meaning.Time : Meaning.Date)
            : signs.Contains('%', StringComparison.Ordinal) ? Meaning.Percentage : Meaning.Number,
            code.AsSpan().ContainsAnyExcept('0') ? 0 : code.Length);
    }

    /// <summary>The number as the text that has its whole value.</summary>
    public string Show(double value) => Meaning switch
    {
        Meaning.Percentage when Math.Abs(value) < 1e20 =>
            (100 * decimal.Parse(Refuse.Number(value), NumberStyles.Float, CultureInfo.InvariantCulture))
            .ToString("G29", CultureInfo.InvariantCulture) + "%",

        // A fraction of a day is exact to about a microsecond.
        Meaning.Time when Math.Abs(value) < 1e9 => Durations.Write(Math.Round((decimal)(value * 86400), 6)),
        Meaning.Date when value is >= 0 and < 2_900_000 => CellText.Of(DateTime.FromOADate(value + (From1904 ? DaysFrom1900To1904 : 0))),
        _ when double.IsInteger(value) && Math.Abs(value) < 1e18 => ((long)value).ToString($"D{Digits}", CultureInfo.InvariantCulture),
        _ => Refuse.Number(value),
    };

    /// <summary>Text in quotes, a colour or a locale in brackets, and a character that is escaped or stands for a space.</summary>
    [GeneratedRegex("""
        "[^"]*"|\[[^\]]*\]|[\\_*].
        """)]
    private static partial Regex Literal();
}
