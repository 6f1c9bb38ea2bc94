using System.Buffers.Text;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Text.Json;

namespace ComoMab.App;

/// <summary>The data of the events of a decision's life. Each writer stands beside its reader.</summary>
internal static class DecisionData
{
    public static void WriteSelected(EventWriter writer, RunEvent happened, Setup setup)
    {
        var selected = (ActionSelected)happened;
        writer.Raw("\"round\":"u8).Whole(selected.Round).Raw(",\"arms\":"u8).Names(selected.Arms, setup);
        _ = selected.FrontSize is { } size
            ? writer.Raw(",\"frontSize\":\""u8).Whole(size).Raw("\",\"sampling\":\"uniform\",\"probability\":"u8)
            : writer.Raw(",\"frontSize\":null,\"sampling\":\"weighted\",\"probability\":"u8);
        writer.Number(selected.Probability ?? double.NaN);
        _ = selected.Item is { } item ? writer.Raw(",\"item\":"u8).Whole(item) : writer;
        _ = selected.Opening is { } opened ? writer.Raw(",\"opening\":"u8).Name(opened, setup) : writer;
        Write(writer, ",\"without\":"u8, selected.Restriction.Without, setup);
        _ = selected.Key is { } key ? writer.Raw(",\"key\":"u8).Text(key) : writer;
        _ = selected.LimitsDropped ? writer.Raw(",\"limitsDropped\":true"u8) : writer;
        _ = selected.Clamped ? writer.Raw(",\"clamped\":true"u8) : writer;
        Write(writer, ",\"only\":"u8, selected.Restriction.Only, setup);
        Write(writer, ",\"with\":"u8, selected.Restriction.With, setup);
        _ = selected.Context.Count > 0 ? Write(writer.Raw(",\"context\":"u8), selected.Context, setup) : writer;
        _ = selected.Holdout ? writer.Raw(",\"holdout\":true"u8) : writer;
        _ = selected.Candidates.Count > 0 ? writer.Raw(",\"candidates\":"u8).Json(selected.Candidates, RecordedScenario.WriteArms) : writer;
        _ = selected.Baseline.Count > 0 ? writer.Raw(",\"baseline\":"u8).Texts(selected.Baseline) : writer;
        _ = selected.User is { } user ? writer.Raw(",\"user\":"u8).Text(user) : writer;
        _ = selected.Sticky ? writer.Raw(",\"sticky\":true"u8) : writer;
        _ = selected.Scores ? writer.Raw(",\"scores\":true"u8) : writer;
        _ = selected.Expected.Count > 0 ? writer.Raw(",\"expected\":"u8).Json(selected.Expected, WriteExpected) : writer;
    }

    public static RunEvent ReadSelected(ref BodyCursor cursor, EventReader reader, Setup setup)
    {
        var round = cursor.Whole("round"u8);
        cursor.Key("arms"u8);
        var arms = reader.Arms(ref cursor, setup);
        cursor.Key("frontSize"u8);
        var frontSize = cursor.TryTake(JsonTokenType.Null) ? (BigInteger?)null : cursor.Digits();
        cursor.Key("sampling"u8);
        if (!cursor.TryWord(frontSize is null ? "weighted"u8 : "uniform"u8))
        {
            throw new FormatException("Its sampling does not fit its frontSize.");
        }

        cursor.Key("probability"u8);
        var probability = cursor.Number();
        var item = cursor.TryKey("item"u8) ? checked((int)cursor.Whole()) : -1;
        int? opening = cursor.TryKey("opening"u8) ? cursor.Arm(setup) : null;
        var without = cursor.Texts("without"u8);
        return new ActionSelected
        {
            Round = round,
            Action = new Choice(arms, item),
            FrontSize = frontSize,
            Probability = double.IsNaN(probability) ? null : probability,
            Opening = opening,
            Key = cursor.TryKey("key"u8) ? cursor.Text() : null,
            LimitsDropped = cursor.Flag("limitsDropped"u8),
            Clamped = cursor.Flag("clamped"u8),
            Restriction = AsRecorded(setup, without, cursor.Texts("only"u8), cursor.Texts("with"u8)),
            Context = cursor.TryKey("context"u8) ? ReadContext(ref cursor, reader, setup) : RequestContext.Empty,
            Holdout = cursor.Flag("holdout"u8),
            Candidates = cursor.IsAt("candidates"u8) ? cursor.Nested("candidates"u8, RecordedScenario.ReadArms) : ValueList<Arm>.Empty,
            Baseline = cursor.Texts("baseline"u8),
            User = cursor.TryKey("user"u8) ? cursor.Text() : null,
            Sticky = cursor.Flag("sticky"u8),
            Scores = cursor.Flag("scores"u8),
            Expected = cursor.IsAt("expected"u8) ? cursor.Nested("expected"u8, ReadExpected) : NameMap<IReadOnlyList<double>>.Empty,
        };
    }

    public static void WriteObserved(EventWriter writer, RunEvent happened, Setup setup)
    {
        var observed = (ArmsObserved)happened;
        Write(writer, observed.Round, observed.ArmList.Span, observed.RewardList.Span, observed.Unclamped, setup);
        _ = observed.Seen is { } seen ? writer.Raw(",\"seen\":"u8).Whole(seen) : writer;
    }

    public static RunEvent ReadObserved(ref BodyCursor cursor, EventReader reader, Setup setup)
    {
        var round = cursor.Whole("round"u8);
        cursor.Key("rewards"u8);
        var (arms, rewards) = reader.Rewards(ref cursor, setup);
        var observed = new ArmsObserved { Round = round, ArmList = arms, RewardList = rewards };
        observed = !cursor.TryKey("unclamped"u8) ? observed
            : reader.Rewards(ref cursor, setup) is var raw && raw.Arms.Equals(arms) ? observed with { Unclamped = raw.Values }
            : throw new FormatException("Its unclamped values are of other arms than its rewards.");
        return cursor.TryKey("seen"u8) ? observed with { Seen = checked((int)cursor.Whole()) } : observed;
    }

    public static void WriteCorrected(EventWriter writer, RunEvent happened, Setup setup)
    {
        var corrected = (RewardsCorrected)happened;
        Write(writer, corrected.Round, [.. corrected.Arms], [.. corrected.Rewards], corrected.Unclamped, setup);
        _ = corrected.Seen is { } seen ? writer.Raw(",\"seen\":"u8).Whole(seen) : writer;
        _ = corrected.Key is { } key ? writer.Raw(",\"key\":"u8).Text(key) : writer;
    }

    public static RunEvent ReadCorrected(ref BodyCursor cursor, EventReader reader, Setup setup)
    {
        var values = (ArmsObserved)ReadObserved(ref cursor, reader, setup);
        var key = cursor.TryKey("key"u8) ? cursor.Text() : null;
        return new RewardsCorrected
        {
            Round = values.Round,
            Arms = values.Arms,
            Rewards = values.Rewards,
            Unclamped = values.Unclamped,
            Seen = values.Seen,
            Key = key
        };
    }

    public static void WriteExpired(EventWriter writer, RunEvent happened, Setup setup)
    {
        var expired = (RoundsExpired)happened;
        writer.Raw("\"throughRound\":"u8).Whole(expired.ThroughRound);
        _ = expired.Objectives.Count > 0 ? writer.Raw(",\"objectives\":"u8).Texts(expired.Objectives.Select(j => setup.Objectives[j].Name))
            : writer;
        _ = expired.Early ? writer.Raw(",\"early\":true"u8) : writer;
    }

    public static RunEvent ReadExpired(ref BodyCursor cursor, EventReader reader, Setup setup) => new RoundsExpired
    {
        ThroughRound = cursor.Whole("throughRound"u8),
        Objectives = cursor.Texts("objectives"u8) is [_, ..] names ? IndicesOf(names, setup) : ValueList<int>.Empty,
        Early = cursor.Flag("early"u8),
    };

    public static void WriteCancelled(EventWriter writer, RunEvent happened, Setup setup) =>
        writer.Raw("\"round\":"u8).Whole(((DecisionCancelled)happened).Round);

    public static RunEvent ReadCancelled(ref BodyCursor cursor, EventReader reader, Setup setup) =>
        new DecisionCancelled { Round = cursor.Whole("round"u8) };

    private static void WriteExpected(Utf8JsonWriter writer, IReadOnlyDictionary<string, IReadOnlyList<double>> expected)
    {
        writer.WriteStartObject();
        foreach (var (arm, values) in expected)
        {
            writer.WriteNumbers(arm, values);
        }

        writer.WriteEndObject();
    }

    private static NameMap<IReadOnlyList<double>> ReadExpected(JsonElement element, string place) =>
        new JsonInput(element, place).Members().Select(arm => KeyValuePair.Create(arm.Key, (IReadOnlyList<double>)arm.Numbers()))
            .ToNameMap();

    private static ValueList<int> IndicesOf(ValueList<string> objectives, Setup setup) =>
        objectives.Select(name => setup.Objectives.TakeWhile(objective => objective.Name != name).Count()).ToValueList();

    /// <summary>The texts stay as they are recorded, so that verification sees any that the rules would have written otherwise.</summary>
    private static Restriction AsRecorded(Setup setup, ValueList<string> without, ValueList<string> only, ValueList<string> with) =>
        without.Count + only.Count + with.Count == 0 ? Restriction.None : new Restriction
        {
            Without = setup.Rules.RecordedWithout(setup, without),
            Only = ArmNames.ForDecision(setup, only, "only") with { Texts = only },
            With = ArmNames.ForDecision(setup, with, "with") with { Texts = with },
        };

    private static void Write(EventWriter writer, ReadOnlySpan<byte> key, Selected selected, Setup setup) =>
        _ = selected.IsEmpty ? writer
            : selected.Texts.Count > 0 ? writer.Raw(key).Texts(selected.Texts)
            : writer.Raw(key).Names(selected.Arms, setup);

    private static void Write(
        EventWriter writer, long round, ReadOnlySpan<int> arms, ReadOnlySpan<double> rewards, IReadOnlyList<double> unclamped, Setup setup)
    {
        writer.Raw("\"round\":"u8).Whole(round).Raw(",\"rewards\":"u8).Rewards(arms, rewards, setup);
        _ = unclamped.Count > 0 ? writer.Raw(",\"unclamped\":"u8).Rewards(arms, [.. unclamped], setup) : writer;
    }

    private static EventWriter Write(EventWriter writer, RequestContext context, Setup setup)
    {
        var names = writer.ContextNames.Of(setup);
        var isFirst = true;
        for (var position = 0; position < names.Length; position++)
        {
            if (context.At(position) is { IsMissing: false } value)
            {
                writer.Raw(isFirst ? "{\""u8 : ",\""u8).Raw(names[position]).Raw("\":"u8);
                _ = value.Number is { } number ? writer.Number(number)
                    : value.Tags is { } tags ? writer.Texts(tags)
                    : writer.Text(
                        value.Floats is { } vector ? Base64Url.EncodeToString(MemoryMarshal.AsBytes(vector.Span)) : value.ToString());
                isFirst = false;
            }
        }

        return writer.Raw("}"u8);
    }

    /// <summary>A vector is its numbers in single precision, little-endian, in URL-safe Base64.</summary>
    private static ContextValue ReadValue(ref BodyCursor cursor, FeatureKind kind) => kind switch
    {
        FeatureKind.Number => ContextValue.FromDouble(cursor.Number()),
        FeatureKind.Tags => ContextValue.FromTags(cursor.Texts()),
        FeatureKind.Vector => ContextValue.OfList(MemoryMarshal.Cast<byte, float>(Base64Url.DecodeFromChars(cursor.Text())).ToArray()),
        _ => cursor.Text(),
    };

    private static RequestContext ReadContext(ref BodyCursor cursor, EventReader reader, Setup setup)
    {
        var names = reader.ContextNames.Of(setup);
        var declared = setup.Scenario.Context.ToNameMap();
        var values = new ContextValue[names.Length];
        cursor.Expect(JsonTokenType.StartObject);
        for (var position = 0; position < names.Length; position++)
        {
            if (cursor.TryKey(names[position]))
            {
                var (name, kind) = declared.Entries[position];
                values[position] = ContextRules.Read(kind, ReadValue(ref cursor, kind), "context", name);
            }
        }

        cursor.Expect(JsonTokenType.EndObject);
        return new RequestContext(declared, values);
    }
}

/// <summary>The names of a scenario's context as events spell them, kept since every decision has them.</summary>
internal sealed class ContextNames
{
    private object? _declared;
    private byte[][] _names = [];

    public byte[][] Of(Setup setup)
    {
        if (setup.Scenario.Context is var declared && !ReferenceEquals(declared, _declared))
        {
            _declared = declared;
            _names = [.. declared.Keys.Select(name => JsonEncodedText.Encode(name).EncodedUtf8Bytes.ToArray())];
        }

        return _names;
    }
}
