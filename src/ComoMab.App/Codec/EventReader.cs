using System.Globalization;
using System.Text.Json;

namespace ComoMab.App;

/// <summary>Reads events' bodies, which it does not trust. It has one owner.</summary>
internal sealed class EventReader
{
    private readonly List<int> _arms = [];
    private readonly List<double> _rewards = [];

    /// <param name="body">The event's body.</param>
    /// <param name="position">Where it stands in its history.</param>
    /// <param name="problem">The run's arms before the event; null for the first.</param>
    /// <exception cref="BadEventException">It is not an event of this format, at that position.</exception>
    /// <exception cref="RefusalException">The history is in a newer format.</exception>
    public RunEvent Read(ReadOnlySpan<byte> body, long position, Problem? problem)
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
            var happened = problem is null ? Started(ref cursor) : Later(ref cursor, problem);
            happened = cursor.TryKey("time"u8) ? happened with { Time = TimeOf(cursor.Text()) } : happened;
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
        catch (RefusalException refused) when (refused.Refusal.Place != NewerFormat.Place)
        {
            throw new BadEventException(position, $"{refused.Refusal.Place}: {refused.Refusal.Problem}");
        }
    }

    private static DateTimeOffset TimeOf(string text) => DateTimeOffset.TryParseExact(
        text, EventFormat.TimePattern, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time)
        ? time
        : throw new FormatException($"{Refuse.Quote(text)} is not a time.");

    private static bool Opens(ref BodyCursor cursor, ReadOnlySpan<byte> type)
    {
        if (!cursor.TryWord(type))
        {
            return false;
        }

        cursor.Key("data"u8);
        cursor.Expect(JsonTokenType.StartObject);
        return true;
    }

    private static RunStarted Started(ref BodyCursor cursor)
    {
        if (!Opens(ref cursor, EventFormat.RunStarted))
        {
            throw new FormatException($"A history begins with RunStarted, not with {Refuse.Quote(cursor.Text())}.");
        }

        if (cursor.Whole("format"u8) is var format and not EventFormat.Version)
        {
            throw format > EventFormat.Version
                ? NewerFormat.Refusal(format)
                : new FormatException($"There is no format {format}.");
        }

        cursor.Key("run"u8);
        var run = cursor.Text();
        cursor.Key("policy"u8);
        var policy = cursor.Text();
        var (policyVersion, engineVersion) = (cursor.Whole("policyVersion"u8), cursor.Whole("engineVersion"u8));
        cursor.Key("seed"u8);
        var started = new RunStarted
        {
            Run = run,
            PolicyVersion = checked((int)policyVersion),
            EngineVersion = checked((int)engineVersion),
            Seed = (ulong)cursor.Digits(),
            Delay = checked((int)cursor.Whole("delay"u8)),
            MaxArmsPerAction = checked((int)cursor.Whole("maxArmsPerAction"u8)),
            Scenario = cursor.Nested("scenario"u8, RecordedScenario.Read),
        };
        return started.Scenario.Policy.Name == policy
            ? started
            : throw new FormatException("It names two different policies.");
    }

    private RunEvent Later(ref BodyCursor cursor, Problem problem) =>
        Opens(ref cursor, EventFormat.ActionSelected) ? Selected(ref cursor, problem)
        : Opens(ref cursor, EventFormat.ArmsObserved) ? Observed(ref cursor, problem)
        : Opens(ref cursor, EventFormat.RoundsExpired)
            ? new RoundsExpired { ThroughRound = cursor.Whole("throughRound"u8) }
        : Opens(ref cursor, EventFormat.DecisionCancelled) ? new DecisionCancelled { Round = cursor.Whole("round"u8) }
        : Opens(ref cursor, EventFormat.ArmsChanged) ? Changed(ref cursor, problem)
        : Opens(ref cursor, EventFormat.PreferenceChanged)
            ? new PreferenceChanged { Preference = cursor.Nested("prefer"u8, RecordedScenario.ReadPreference) }
        : Opens(ref cursor, EventFormat.HistoryLoaded)
            ? new HistoryLoaded { History = cursor.Nested("history"u8, RecordedScenario.ReadHistory) }
        : throw new FormatException(cursor.TryWord(EventFormat.RunStarted)
            ? "It starts a run that has started already."
            : $"Its type {Refuse.Quote(cursor.Text())} is unknown in format {EventFormat.Version}.");

    private ActionSelected Selected(ref BodyCursor cursor, Problem problem)
    {
        var round = cursor.Whole("round"u8);
        cursor.Key("arms"u8);
        var arms = Arms(ref cursor, problem);
        cursor.Key("frontSize"u8);
        var frontSize = cursor.TryTake(JsonTokenType.Null) ? (System.Numerics.BigInteger?)null : cursor.Digits();
        cursor.Key("sampling"u8);
        if (!cursor.TryWord(frontSize is null ? "weighted"u8 : "uniform"u8))
        {
            throw new FormatException("Its sampling does not fit its frontSize.");
        }

        cursor.Key("probability"u8);
        var probability = cursor.Number();
        var action = new Choice(arms, cursor.TryKey("item"u8) ? checked((int)cursor.Whole()) : -1);
        var fits = problem.Scenario.Actions is ListActions list
            ? action.Item >= 0 && action.Item < list.Items.Count && list.Items[action.Item].Count == arms.Count
            : action.Item < 0 && arms.Count > 0;
        return !fits ? throw new FormatException("Its arms are not an action of the scenario.") : new ActionSelected
        {
            Round = round,
            Action = action,
            FrontSize = frontSize,
            Probability = double.IsNaN(probability) ? null : probability,
            Opening = cursor.TryKey("opening"u8) ? cursor.Arm(problem) : null,
            Without = cursor.TryKey("without"u8) ? Arms(ref cursor, problem) : ValueList<int>.Empty,
            Key = cursor.TryKey("key"u8) ? cursor.Text() : null,
            LimitsDropped = cursor.Flag("limitsDropped"u8),
            Clamped = cursor.Flag("clamped"u8),
        };
    }

    private ArmsObserved Observed(ref BodyCursor cursor, Problem problem)
    {
        var round = cursor.Whole("round"u8);
        cursor.Key("rewards"u8);
        cursor.Expect(JsonTokenType.StartObject);
        _arms.Clear();
        _rewards.Clear();
        var objectiveCount = problem.Objectives.Count;
        do
        {
            _arms.Add(cursor.Arm(problem, JsonTokenType.PropertyName));
            cursor.Expect(JsonTokenType.StartArray);
            for (var objective = 0; objective < objectiveCount; objective++)
            {
                _rewards.Add(cursor.Number());
            }

            cursor.Expect(JsonTokenType.EndArray);
        }
        while (!cursor.TryTake(JsonTokenType.EndObject));

        return new ArmsObserved { Round = round, ArmList = new([.. _arms]), RewardList = new([.. _rewards]) };
    }

    private ArmsChanged Changed(ref BodyCursor cursor, Problem problem)
    {
        var added = cursor.Nested("added"u8, RecordedScenario.ReadArms);
        var after = problem.With(added);
        cursor.Key("disabled"u8);
        var disabled = Arms(ref cursor, after);
        cursor.Key("enabled"u8);
        return new ArmsChanged { Added = added, Disabled = disabled, Enabled = Arms(ref cursor, after) };
    }

    private ValueList<int> Arms(ref BodyCursor cursor, Problem problem)
    {
        cursor.Expect(JsonTokenType.StartArray);
        _arms.Clear();
        while (!cursor.TryTake(JsonTokenType.EndArray))
        {
            _arms.Add(cursor.Arm(problem));
        }

        return new ValueList<int>([.. _arms]);
    }

    private static class NewerFormat
    {
        public const string Place = "event 0, format";

        public static RefusalException Refusal(long format) => Refuse.Invalid(
            Place,
            $"The history is in format {format}, and this release reads format {EventFormat.Version}.",
            "Use a newer release of ComoMab.");
    }
}
