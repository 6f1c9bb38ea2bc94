using System.Globalization;
using System.Text.Json;

namespace ComoMab.App;

/// <summary>Reads events' bodies, which it does not trust. It has one owner.</summary>
internal sealed class EventReader
{
    private readonly List<int> _arms = [];
    private readonly List<double> _rewards = [];

    public ContextNames ContextNames { get; } = new();

    /// <param name="body">The event's body.</param>
    /// <param name="position">Where it stands in its history.</param>
    /// <param name="setup">The run's set-up before the event; null for the first.</param>
    /// <exception cref="BadEventException">It is not an event of this format, at that position.</exception>
    /// <exception cref="RefusalException">A later release wrote it.</exception>
    public RunEvent Read(ReadOnlySpan<byte> body, long position, Setup? setup) =>
        (setup is not null && body is [.., (byte)'}'] ? new PlainRounds(body, setup).Read(position) : null)
            ?? ReadJson(body, position, setup);

    /// <inheritdoc cref="Read"/>
    public RunEvent ReadJson(ReadOnlySpan<byte> body, long position, Setup? setup)
    {
        try
        {
            var cursor = new BodyCursor(body);
            cursor.Expect(JsonTokenType.StartObject);
            if (cursor.Whole("position"u8) is var claimed && claimed != position)
            {
                throw new FormatException($"It says that its position is {claimed}.");
            }

            cursor.Key("type"u8);
            var type = TypeOf(ref cursor);
            cursor.Key("data"u8);
            cursor.Expect(JsonTokenType.StartObject);
            var happened = setup is not null ? type.Read(ref cursor, this, setup)
                : type.Class == typeof(RunStarted) ? SetupData.ReadStarted(ref cursor)
                : throw new FormatException($"A history begins with RunStarted, not with \"{type.Class.Name}\".");
            happened = cursor.IsAtKey ? WithOriginAndTime(ref cursor, happened) : happened;
            cursor.End();
            return happened;
        }
        catch (JsonException)
        {
            throw new BadEventException(position, "It is not valid JSON.");
        }
        catch (Exception e) when (e is FormatException or InvalidOperationException or OverflowException)
        {
            throw new BadEventException(position, Refuse.Printable(e.Message));
        }
        catch (RefusalException refused) when (refused.Refusal is var refusal)
        {
            var problem = refusal.Code == RefusalKind.NewerRelease ? refusal.Problem : $"{refusal.Place}: {refusal.Problem}";
            throw refusal.Code is not (RefusalKind.NewerRelease or RefusalKind.UnknownKey) ? new BadEventException(position, problem)
                : new RefusalException(EventFormat.Newer(problem).Refusal with { Place = $"event {position}" })
                    .At(new Location { Position = position });
        }
    }

    public ValueList<int> Arms(ref BodyCursor cursor, Setup setup)
    {
        cursor.Expect(JsonTokenType.StartArray);
        _arms.Clear();
        while (!cursor.TryTake(JsonTokenType.EndArray))
        {
            _arms.Add(cursor.Arm(setup));
        }

        return new ValueList<int>([.. _arms]);
    }

    /// <summary>An object with a list of one value per objective for each of some arms.</summary>
    public (ValueList<int> Arms, ValueList<double> Values) Rewards(ref BodyCursor cursor, Setup setup)
    {
        cursor.Expect(JsonTokenType.StartObject);
        _arms.Clear();
        _rewards.Clear();
        var objectiveCount = setup.Objectives.Count;
        while (!cursor.TryTake(JsonTokenType.EndObject))
        {
            _arms.Add(cursor.Arm(setup, JsonTokenType.PropertyName));
            cursor.Expect(JsonTokenType.StartArray);
            for (var objective = 0; objective < objectiveCount; objective++)
            {
                _rewards.Add(cursor.Number());
            }

            cursor.Expect(JsonTokenType.EndArray);
        }

        return (new([.. _arms]), new([.. _rewards]));
    }

    private static EventType TypeOf(ref BodyCursor cursor)
    {
        foreach (var type in EventTypes.All)
        {
            if (cursor.TryWord(type.Name))
            {
                return type;
            }
        }

        throw EventFormat.Newer($"Its type {Refuse.Quote(cursor.Text())} is unknown to this release.");
    }

    private static RunEvent WithOriginAndTime(ref BodyCursor cursor, RunEvent happened)
    {
        var key = cursor.TryKey("key"u8) ? cursor.Text() : null;
        var fingerprint = cursor.TryKey("fingerprint"u8) ? cursor.Text() : null;
        var by = cursor.TryKey("by"u8) ? cursor.Text() : null;
        return happened with
        {
            Origin = (key ?? fingerprint ?? by) is null ? null : new Origin { Key = key, Fingerprint = fingerprint, By = by },
            Time = cursor.TryKey("time"u8) ? TimeOf(cursor.Text()) : null,
        };
    }

    private static DateTimeOffset TimeOf(string text) => DateTimeOffset.TryParseExact(
        text, EventFormat.TimePattern, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time)
        ? time
        : throw new FormatException($"{Refuse.Quote(text)} is not a time.");
}
