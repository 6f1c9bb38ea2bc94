using System.Globalization;

namespace ComoMab.Files;

/// <summary>
/// A number as a person writes it, with a decimal point or comma, groups of thousands or a per cent sign.
/// </summary>
/// <param name="Plain">The number in the invariant culture. An open mark is read as a decimal one.</param>
/// <param name="Mark">The decimal mark that it shows to be in use, or the open mark; 0 if there is neither.</param>
/// <param name="IsOpen">Whether the mark could as well group thousands, as in 1,234 or 1.234.</param>
/// <param name="IsPercentage">Whether it ends in %, which <paramref name="Plain"/> leaves out.</param>
/// <param name="Currency">The currency sign before or after it; 0 if there is none.</param>
internal readonly record struct Numeral(string Plain, char Mark, bool IsOpen, bool IsPercentage, char Currency)
{
    private const int LongestText = 400;
    private const string GroupMarks = ".,'’ \u00A0\u202F\u2009";

    /// <summary>Null if the text is not a number.</summary>
    public static Numeral? Read(ReadOnlySpan<char> text)
    {
        // Japanese and Chinese keyboards type digits and their marks at full width.
        text = text.ContainsAnyInRange('０', '９') ? Accents.HalfWidth(text.ToString()) : text;
        var isPercentage = text is [.., '%'];
        text = (isPercentage ? text[..^1] : text).Trim();
        var sign = text is ['-' or '\u2212', ..] ? "-" : "";
        text = text is ['-' or '\u2212' or '+', ..] ? text[1..] : text;
        var currency = text.IsEmpty || isPercentage ? '\0'
            : IsCurrency(text[0]) ? text[0] : IsCurrency(text[^1]) ? text[^1] : '\0';
        text = currency == '\0' ? text : (text[0] == currency ? text[1..] : text[..^1]).Trim();
        var exponent = text.IndexOfAny('e', 'E') is >= 0 and var at ? text[at..] : [];
        text = text[..^exponent.Length];
        if (text.Length + exponent.Length > LongestText || !text.ContainsAnyInRange('0', '9')
            || (!exponent.IsEmpty && !IsDigits(exponent is [_, '+' or '-', ..] ? exponent[2..] : exponent[1..])))
        {
            return null;
        }

        // The last point or comma is the decimal mark, unless it occurs twice.
        var last = text.LastIndexOfAny('.', ',');
        var mark = last < 0 ? '\0' : text[last];
        var groups = last >= 0 && text.IndexOf(mark) < last;
        var whole = last < 0 || groups ? text : text[..last];
        var fraction = last < 0 || groups ? [] : text[(last + 1)..];
        if ((!fraction.IsEmpty && !IsDigits(fraction)) || Ungrouped(whole) is not { } digits)
        {
            return null;
        }

        return new Numeral(
            fraction.IsEmpty ? $"{sign}{digits}{exponent}" : $"{sign}{digits}.{fraction}{exponent}",
            groups ? (mark == '.' ? ',' : '.') : mark,
            exponent.IsEmpty && !groups && last >= 0 && CouldGroup(text, last),
            isPercentage,
            currency);
    }

    public static bool IsDigits(ReadOnlySpan<char> text) => !text.IsEmpty && !text.ContainsAnyExceptInRange('0', '9');

    private static bool IsCurrency(char sign) => char.GetUnicodeCategory(sign) == UnicodeCategory.CurrencySymbol;

    /// <summary>Whether the only mark in some digits stands where one that groups thousands would.</summary>
    private static bool CouldGroup(ReadOnlySpan<char> digits, int mark) =>
        mark is >= 1 and <= 3 && digits.Length == mark + 4 && digits[0] != '0';

    /// <summary>The digits of a whole number, which may stand in threes, or in the twos and a three of India.</summary>
    private static string? Ungrouped(ReadOnlySpan<char> whole)
    {
        var first = whole.IndexOfAnyExceptInRange('0', '9');
        if (first < 0)
        {
            return whole.IsEmpty ? "0" : whole.ToString();
        }

        var groups = whole.ToString().Split(whole[first]);
        var middle = groups.Length > 2 && groups[1].Length == 2 && whole[first] == ',' ? 2 : 3;
        return GroupMarks.Contains(whole[first], StringComparison.Ordinal) && first <= 3 && whole[0] != '0'
            && groups[^1].Length == 3 && groups[1..^1].All(group => group.Length == middle)
            && groups.All(group => IsDigits(group))
            ? string.Concat(groups)
            : null;
    }
}
