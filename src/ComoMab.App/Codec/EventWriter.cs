using System.Buffers;
using System.Globalization;
using System.Numerics;
using System.Text.Json;

namespace ComoMab.App;

/// <summary>
/// The frozen writer of format 1: these bytes are hashed, so key order, escapes and numbers never change. Text is
/// escaped down to ASCII, and a number has the fewest digits that give it back.
/// </summary>
internal sealed class EventWriter
{
    private const int RecentNumbers = 256;

    private readonly ArrayBufferWriter<byte> _body = new();

    // Arms and numbers recur in every round, and spelling them costs more than all the rest of an event.
    private readonly (long Bits, byte[]? Digits)[] _numbers = new (long, byte[]?)[RecentNumbers];
    private byte[]?[] _names = [];

    /// <summary>An event's body, valid until the next call. The writer serves one run.</summary>
    /// <param name="position">The event's position.</param>
    /// <param name="happened">The event.</param>
    /// <param name="problem">The run's arms after the event, or at any later time.</param>
    public ReadOnlySpan<byte> Write(long position, RunEvent happened, Problem problem)
    {
        _body.ResetWrittenCount();
        Raw("{\"position\":"u8).Whole(position);
        switch (happened)
        {
            case ActionSelected selected:
                Type(EventFormat.ActionSelected).Selected(selected, problem);
                break;
            case ArmsObserved observed:
                Type(EventFormat.ArmsObserved).Observed(observed, problem);
                break;
            case RoundsExpired expired:
                Type(EventFormat.RoundsExpired).Raw("\"throughRound\":"u8).Whole(expired.ThroughRound);
                break;
            case DecisionCancelled cancelled:
                Type(EventFormat.DecisionCancelled).Raw("\"round\":"u8).Whole(cancelled.Round);
                break;
            default:
                Setup(happened, problem);
                break;
        }

        if (happened.Time is { } time)
        {
            Raw(",\"time\":"u8).Text(time.UtcDateTime.ToString(EventFormat.TimePattern, CultureInfo.InvariantCulture));
        }

        Raw("}"u8);
        return _body.WrittenSpan;
    }

    private static byte[] Quoted(string text) =>
        [(byte)'"', .. JsonEncodedText.Encode(text).EncodedUtf8Bytes, (byte)'"'];

    private void Selected(ActionSelected selected, Problem problem)
    {
        Raw("\"round\":"u8).Whole(selected.Round).Raw(",\"arms\":"u8).Names(selected.Arms, problem);
        _ = selected.FrontSize is { } size
            ? Raw(",\"frontSize\":\""u8).Whole(size).Raw("\",\"sampling\":\"uniform\",\"probability\":"u8)
            : Raw(",\"frontSize\":null,\"sampling\":\"weighted\",\"probability\":"u8);
        Number(selected.Probability ?? double.NaN);
        _ = selected.Item is { } item ? Raw(",\"item\":"u8).Whole(item) : this;
        _ = selected.Opening is { } opened ? Raw(",\"opening\":"u8).Name(opened, problem) : this;
        _ = selected.Without.Count > 0 ? Raw(",\"without\":"u8).Names(selected.Without, problem) : this;
        _ = selected.Key is { } key ? Raw(",\"key\":"u8).Text(key) : this;
        _ = selected.LimitsDropped ? Raw(",\"limitsDropped\":true"u8) : this;
        _ = selected.Clamped ? Raw(",\"clamped\":true"u8) : this;
    }

    private void Observed(ArmsObserved observed, Problem problem)
    {
        Raw("\"round\":"u8).Whole(observed.Round).Raw(",\"rewards\":{"u8);
        var objectiveCount = problem.Objectives.Count;
        for (var slot = 0; slot < observed.ArmList.Count; slot++)
        {
            Raw(slot == 0 ? ""u8 : ","u8).Name(observed.ArmList[slot], problem);
            for (var objective = 0; objective < objectiveCount; objective++)
            {
                Raw(objective == 0 ? ":["u8 : ","u8).Number(observed.RewardList[(slot * objectiveCount) + objective]);
            }

            Raw("]"u8);
        }

        Raw("}"u8);
    }

    private void Setup(RunEvent happened, Problem problem)
    {
        switch (happened)
        {
            case RunStarted started:
                Type(EventFormat.RunStarted).Raw("\"format\":"u8).Whole(EventFormat.Version)
                    .Raw(",\"run\":"u8).Text(started.Run)
                    .Raw(",\"policy\":"u8).Text(started.Scenario.Policy.Name)
                    .Raw(",\"policyVersion\":"u8).Whole(started.PolicyVersion)
                    .Raw(",\"engineVersion\":"u8).Whole(started.EngineVersion)
                    .Raw(",\"seed\":\""u8).Whole(new BigInteger(started.Seed))
                    .Raw("\",\"delay\":"u8).Whole(started.Delay)
                    .Raw(",\"maxArmsPerAction\":"u8).Whole(started.MaxArmsPerAction)
                    .Raw(",\"scenario\":"u8).Json(started.Scenario, RecordedScenario.Write);
                break;
            case HistoryLoaded loaded:
                Type(EventFormat.HistoryLoaded).Raw("\"history\":"u8)
                    .Json(loaded.History, RecordedScenario.WriteHistory);
                break;
            case ArmsChanged changed:
                Type(EventFormat.ArmsChanged).Raw("\"added\":"u8).Json(changed.Added, RecordedScenario.WriteArms)
                    .Raw(",\"disabled\":"u8).Names(changed.Disabled, problem)
                    .Raw(",\"enabled\":"u8).Names(changed.Enabled, problem);
                break;
            case PreferenceChanged changed:
                Type(EventFormat.PreferenceChanged).Raw("\"prefer\":"u8)
                    .Json(changed.Preference, RecordedScenario.WritePreference);
                break;
            default:
                throw new ArgumentException("The format has no such event.", nameof(happened));
        }
    }

    private EventWriter Type(ReadOnlySpan<byte> type) => Raw(",\"type\":\""u8).Raw(type).Raw("\",\"data\":{"u8);

    private EventWriter Raw(ReadOnlySpan<byte> bytes)
    {
        bytes.CopyTo(_body.GetSpan(bytes.Length));
        _body.Advance(bytes.Length);
        return this;
    }

    private EventWriter Text(string text) => Raw(Quoted(text));

    private EventWriter Whole(long value)
    {
        value.TryFormat(_body.GetSpan(20), out var length, default, CultureInfo.InvariantCulture);
        _body.Advance(length);
        return this;
    }

    private EventWriter Whole(BigInteger value) => value <= long.MaxValue
        ? Whole((long)value)
        : Raw(System.Text.Encoding.ASCII.GetBytes(value.ToString(CultureInfo.InvariantCulture)));

    /// <summary>Writes NaN as null.</summary>
    private void Number(double value)
    {
        var bits = BitConverter.DoubleToInt64Bits(value);
        ref var recent = ref _numbers[((ulong)bits * 0x9E3779B97F4A7C15) >> 56];
        if (recent.Digits is null || recent.Bits != bits)
        {
            Span<byte> digits = stackalloc byte[32];
            value.TryFormat(digits, out var length, default, CultureInfo.InvariantCulture);
            recent = (bits, double.IsNaN(value) ? [.. "null"u8] : [.. digits[..length]]);
        }

        Raw(recent.Digits);
    }

    private EventWriter Name(int arm, Problem problem)
    {
        if (arm >= _names.Length)
        {
            Array.Resize(ref _names, problem.Arms.Count);
        }

        return Raw(_names[arm] ??= Quoted(problem.Arms[arm].Name));
    }

    private EventWriter Names(IReadOnlyList<int> arms, Problem problem)
    {
        Raw("["u8);
        for (var slot = 0; slot < arms.Count; slot++)
        {
            Raw(slot == 0 ? ""u8 : ","u8).Name(arms[slot], problem);
        }

        return Raw("]"u8);
    }

    private EventWriter Json<T>(T value, Action<Utf8JsonWriter, T> write)
    {
        using var writer = new Utf8JsonWriter(_body);
        write(writer, value);
        return this;
    }
}
