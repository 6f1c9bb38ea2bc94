using System.Buffers;
using System.Globalization;
using System.Numerics;
using System.Text.Json;

namespace ComoMab.App;

/// <summary>
/// The frozen writer of events: these bytes are hashed, so escapes and numbers never change. Text is escaped down to ASCII, and a
/// number has the fewest digits that give it back. It has one owner.
/// </summary>
internal sealed class EventWriter
{
    private const int RecentNumbers = 256;
    private const int MostNames = 1 << 14;

    private readonly ArrayBufferWriter<byte> _body = new();

    // Arms and numbers recur in every round, and spelling them costs more than all the rest of an event.
    private readonly (long Bits, byte[]? Digits)[] _numbers = new (long, byte[]?)[RecentNumbers];
    private (string? Name, byte[] Quoted)[] _names = [];
    private IReadOnlyList<Arm>? _table;
    private (DateTimeOffset? Value, byte[] Quoted) _time = (null, []);

    public ContextNames ContextNames { get; } = new();

    /// <summary>An event's body, valid until the next call.</summary>
    /// <param name="position">The event's position.</param>
    /// <param name="happened">The event.</param>
    /// <param name="setup">The run's set-up after the event, or at any later time.</param>
    public ReadOnlySpan<byte> Write(long position, RunEvent happened, Setup setup)
    {
        var type = EventTypes.Of(happened);
        _table = happened.Table.Value;
        _body.ResetWrittenCount();
        Raw("{\"position\":"u8).Whole(position).Raw(",\"type\":\""u8).Raw(type.Name).Raw("\",\"data\":{"u8);
        type.Write(this, happened, setup);
        if (happened.Origin is { } origin)
        {
            Optional("\"key\":"u8, origin.Key).Optional("\"fingerprint\":"u8, origin.Fingerprint).Optional("\"by\":"u8, origin.By);
        }

        if (happened.Time is { } time)
        {
            // The events of one command have the same time.
            _time = _time.Value == time
                ? _time
                : (time, Quoted(time.UtcDateTime.ToString(EventFormat.TimePattern, CultureInfo.InvariantCulture)));
            Key("\"time\":"u8).Raw(_time.Quoted);
        }

        Raw("}"u8);
        return _body.WrittenSpan;
    }

    public EventWriter Raw(ReadOnlySpan<byte> bytes)
    {
        bytes.CopyTo(_body.GetSpan(bytes.Length));
        _body.Advance(bytes.Length);
        return this;
    }

    public EventWriter Text(string text) => Raw(Quoted(text));

    public EventWriter Texts(IEnumerable<string> texts)
    {
        Raw("["u8);
        foreach (var (index, text) in texts.Index())
        {
            Raw(index == 0 ? ""u8 : ","u8).Text(text);
        }

        return Raw("]"u8);
    }

    public EventWriter Whole(long value)
    {
        value.TryFormat(_body.GetSpan(20), out var length, default, CultureInfo.InvariantCulture);
        _body.Advance(length);
        return this;
    }

    public EventWriter Whole(BigInteger value) => value <= long.MaxValue
        ? Whole((long)value)
        : Raw(System.Text.Encoding.ASCII.GetBytes(value.ToString(CultureInfo.InvariantCulture)));

    /// <summary>Writes NaN as null.</summary>
    public EventWriter Number(double value)
    {
        var bits = BitConverter.DoubleToInt64Bits(value);
        ref var recent = ref _numbers[((ulong)bits * 0x9E3779B97F4A7C15) >> 56];
        if (recent.Digits is null || recent.Bits != bits)
        {
            Span<byte> digits = stackalloc byte[32];
            value.TryFormat(digits, out var length, default, CultureInfo.InvariantCulture);
            recent = (bits, double.IsNaN(value) ? [.. "null"u8] : [.. digits[..length]]);
        }

        return Raw(recent.Digits);
    }

    public EventWriter Name(int arm, Setup setup)
    {
        if (arm >= _names.Length && _names.Length < MostNames)
        {
            _names = new (string?, byte[])[Math.Min(MostNames, BitOperations.RoundUpToPowerOf2((uint)setup.Arms.Count))];
        }

        var name = _table?[arm].Name ?? setup.NameOf(arm);
        ref var recent = ref _names[arm & (_names.Length - 1)];
        return Raw((ReferenceEquals(recent.Name, name) ? recent : recent = (name, Quoted(name))).Quoted);
    }

    public EventWriter Names(IReadOnlyList<int> arms, Setup setup)
    {
        Raw("["u8);
        for (var slot = 0; slot < arms.Count; slot++)
        {
            Raw(slot == 0 ? ""u8 : ","u8).Name(arms[slot], setup);
        }

        return Raw("]"u8);
    }

    /// <summary>An object with a list of one value per objective for each arm.</summary>
    public EventWriter Rewards(ReadOnlySpan<int> arms, ReadOnlySpan<double> values, Setup setup)
    {
        var objectiveCount = setup.Objectives.Count;
        Raw("{"u8);
        for (var slot = 0; slot < arms.Length; slot++)
        {
            Raw(slot == 0 ? ""u8 : ","u8).Name(arms[slot], setup);
            for (var objective = 0; objective < objectiveCount; objective++)
            {
                Raw(objective == 0 ? ":["u8 : ","u8).Number(values[(slot * objectiveCount) + objective]);
            }

            Raw("]"u8);
        }

        return Raw("}"u8);
    }

    public EventWriter Json<T>(T value, Action<Utf8JsonWriter, T> write)
    {
        using var writer = new Utf8JsonWriter(_body);
        write(writer, value);
        return this;
    }

    private static byte[] Quoted(string text) => [(byte)'"', .. JsonEncodedText.Encode(text).EncodedUtf8Bytes, (byte)'"'];

    private EventWriter Optional(ReadOnlySpan<byte> key, string? text) => text is null ? this : Key(key).Text(text);

    private EventWriter Key(ReadOnlySpan<byte> key) => Raw(_body.WrittenSpan[^1] == '{' ? ""u8 : ","u8).Raw(key);
}
