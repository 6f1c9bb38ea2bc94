using System.Buffers.Text;
using System.Text;

namespace ComoMab.App;

/// <summary>
/// A short cut for the two events that fill a simulation, where they have no optional key, escape or exponent. It takes half the time of
/// a JSON reader. Whatever else it meets it leaves to <see cref="EventReader"/>, which alone says what is wrong with a body.
/// </summary>
internal ref struct PlainRounds(ReadOnlySpan<byte> body, Setup setup)
{
    private const int MostArms = 32, MostCells = 128, LongestName = 64, MostDigits = 18;

    private ReadOnlySpan<byte> _rest = body;

    /// <returns>Null unless the body is such an event, at that position.</returns>
    public RunEvent? Read(long position) =>
        !Take("{\"position\":"u8) || !Whole(out var claimed) || claimed != position ? null
        : Take(",\"type\":\"ActionSelected\",\"data\":{\"round\":"u8) ? Selected()
        : Take(",\"type\":\"ArmsObserved\",\"data\":{\"round\":"u8) ? Observed()
        : null;

    private ActionSelected? Selected()
    {
        if (!Whole(out var round) || !Take(",\"arms\":["u8))
        {
            return null;
        }

        Span<int> arms = stackalloc int[MostArms];
        var count = 0;
        do
        {
            if (count == MostArms || !Arm(out arms[count++]))
            {
                return null;
            }
        }
        while (Take(","u8));

        var probability = double.NaN;
        return Take("],\"frontSize\":\""u8) && Whole(out var size) && Take("\",\"sampling\":\"uniform\",\"probability\":"u8)
            && (Take("null"u8) || Number(out probability)) && _rest.SequenceEqual("}"u8)
            ? new ActionSelected
            {
                Round = round,
                Action = new Choice(new(arms[..count].ToArray()), -1),
                FrontSize = size,
                Probability = double.IsNaN(probability) ? null : probability,
            }
            : null;
    }

    private ArmsObserved? Observed()
    {
        if (!Whole(out var round) || !Take(",\"rewards\":{"u8))
        {
            return null;
        }

        Span<int> arms = stackalloc int[MostArms];
        Span<double> rewards = stackalloc double[MostCells];
        var count = 0;
        var cells = 0;
        var width = setup.Objectives.Count;
        do
        {
            if (count == MostArms || cells + width > MostCells || !Arm(out arms[count++]) || !Take(":["u8))
            {
                return null;
            }

            for (var objective = 1; objective <= width; objective++)
            {
                if (!Number(out rewards[cells++]) || !Take(objective < width ? ","u8 : "]"u8))
                {
                    return null;
                }
            }
        }
        while (Take(","u8));

        return _rest.SequenceEqual("}}"u8)
            ? new ArmsObserved { Round = round, ArmList = new(arms[..count].ToArray()), RewardList = new(rewards[..cells].ToArray()) }
            : null;
    }

    private bool Take(ReadOnlySpan<byte> text)
    {
        var isThere = _rest.StartsWith(text);
        _rest = isThere ? _rest[text.Length..] : _rest;
        return isThere;
    }

    private bool Whole(out long value)
    {
        var length = 0;
        for (value = 0; length < _rest.Length && length < MostDigits && char.IsAsciiDigit((char)_rest[length]); length++)
        {
            value = (10 * value) + _rest[length] - '0';
        }

        var isWhole = length == 1 || (length > 1 && _rest[0] != '0');
        _rest = _rest[length..];
        return isWhole;
    }

    private bool Number(out double value)
    {
        var text = _rest;
        var isNegative = Take("-"u8);
        var isNumber = Whole(out var whole);
        value = isNegative ? -(double)whole : whole;
        if (!isNumber || !Take("."u8))
        {
            return isNumber;
        }

        var digits = _rest.IndexOfAnyExceptInRange((byte)'0', (byte)'9');
        _rest = _rest[Math.Max(0, digits)..];
        return digits > 0 && Utf8Parser.TryParse(text[..^_rest.Length], out value, out _);
    }

    private bool Arm(out int arm)
    {
        Span<char> name = stackalloc char[LongestName];
        var length = Take("\""u8) ? _rest.IndexOfAny((byte)'"', (byte)'\\') : -1;
        arm = length is > 0 and <= LongestName && _rest[length] == '"' && Ascii.ToUtf16(_rest[..length], name, out var written) is var _
            && written == length ? setup.FindArm(name[..length]) ?? -1 : -1;
        _rest = _rest[(length + 1)..];
        return arm >= 0;
    }
}
