using System.Numerics;
using System.Text.Json;

namespace ComoMab.App;

/// <summary>The data of the events that start a run and change its set-up. Each writer stands beside its reader.</summary>
internal static class SetupData
{
    public static void WriteStarted(EventWriter writer, RunEvent happened, Setup setup)
    {
        var started = (RunStarted)happened;
        var format = RuleBook.Of(started.Rules).Format;
        writer.Raw("\"format\":"u8).Whole(format)
            .Raw(",\"run\":"u8).Text(started.Run)
            .Raw(",\"policy\":"u8).Text(started.Scenario.Policy.Name)
            .Raw(",\"policyVersion\":"u8).Whole(started.PolicyVersion)
            .Raw(",\"engineVersion\":"u8).Whole(started.EngineVersion);
        (format > 1 ? writer.Raw(",\"rules\":"u8).Json(started.Rules, WriteRules) : writer)
            .Raw(",\"seed\":\""u8).Whole(new BigInteger(started.Seed))
            .Raw("\",\"delay\":"u8).Whole(started.Delay)
            .Raw(",\"maxArmsPerAction\":"u8).Whole(started.MaxArmsPerAction)
            .Raw(",\"scenario\":"u8).Json(started.Scenario, RecordedScenario.Write);
    }

    public static RunStarted ReadStarted(ref BodyCursor cursor)
    {
        var format = cursor.Whole("format"u8);
        if (format is < 1 or > EventFormat.Version)
        {
            throw format > EventFormat.Version
                ? EventFormat.Newer($"The history is in format {format}, and this release reads formats up to {EventFormat.Version}.")
                : new FormatException($"There is no format {format}.");
        }

        cursor.Key("run"u8);
        var run = cursor.Text();
        cursor.Key("policy"u8);
        var policy = cursor.Text();
        var policyVersion = cursor.Whole("policyVersion"u8);
        var engineVersion = cursor.Whole("engineVersion"u8);
        var rules = format == 1 ? RuleVersions.First : cursor.Nested("rules"u8, ReadRules);
        cursor.Key("seed"u8);
        var started = new RunStarted
        {
            Run = run,
            PolicyVersion = checked((int)policyVersion),
            EngineVersion = checked((int)engineVersion),
            Rules = rules,
            Seed = (ulong)cursor.Digits(),
            Delay = checked((int)cursor.Whole("delay"u8)),
            MaxArmsPerAction = checked((int)cursor.Whole("maxArmsPerAction"u8)),
            Scenario = cursor.Nested("scenario"u8, RecordedScenario.Read),
        };
        return started.Scenario.Policy.Name == policy ? started : throw new FormatException("It names two different policies.");
    }

    public static RunEvent RefuseSecondStart(ref BodyCursor cursor, EventReader reader, Setup setup) =>
        throw new FormatException("It starts a run that has started already.");

    public static void WriteHistory(EventWriter writer, RunEvent happened, Setup setup) =>
        writer.Raw("\"history\":"u8).Json(((HistoryLoaded)happened).History, RecordedScenario.WriteHistory);

    public static RunEvent ReadHistory(ref BodyCursor cursor, EventReader reader, Setup setup) =>
        new HistoryLoaded { History = cursor.Nested("history"u8, RecordedScenario.ReadHistory) };

    public static void WriteArms(EventWriter writer, RunEvent happened, Setup setup)
    {
        var changed = (ArmsChanged)happened;
        writer.Raw("\"added\":"u8).Json(changed.Added, RecordedScenario.WriteArms)
            .Raw(",\"disabled\":"u8).Names(changed.Disabled, setup)
            .Raw(",\"enabled\":"u8).Names(changed.Enabled, setup);
        _ = changed.Updated.Count > 0 ? writer.Raw(",\"updated\":"u8).Json(changed.Updated, RecordedScenario.WriteArms) : writer;
        _ = changed.OfferedAt is { } indices
            ? writer.Raw(",\"offeredAt\":"u8).Json(indices, (json, all) => json.WriteList(all, (w, index) => w.WriteNumberValue(index)))
            : writer;
    }

    public static RunEvent ReadArms(ref BodyCursor cursor, EventReader reader, Setup setup)
    {
        var changed = new ArmsChanged { Added = cursor.Nested("added"u8, RecordedScenario.ReadArms) };
        var disabled = IndicesOf(cursor.Nested("disabled"u8, NamesOf));
        var enabled = IndicesOf(cursor.Nested("enabled"u8, NamesOf));
        return changed with
        {
            Disabled = disabled,
            Enabled = enabled,
            Updated = cursor.IsAt("updated"u8) ? cursor.Nested("updated"u8, RecordedScenario.ReadArms) : [],
            OfferedAt = cursor.IsAt("offeredAt"u8)
                ? cursor.Nested("offeredAt"u8, (list, place) => new JsonInput(list, place).List(index => index.Count()))
                : null,
        };

        static ValueList<string> NamesOf(JsonElement list, string place) => new JsonInput(list, place).List(name => name.Text());

        ValueList<int> IndicesOf(ValueList<string> names) =>
            names.Count > 0 && (changed.Added.Count == 0 ? setup : setup.After(changed)) is var after
            ? names.Select(name => after.FindArm(name) ?? throw new FormatException($"The run has no arm {Refuse.Quote(name)}."))
                .ToValueList()
            : ValueList<int>.Empty;
    }

    public static void WritePreference(EventWriter writer, RunEvent happened, Setup setup) =>
        writer.Raw("\"prefer\":"u8).Json(((PreferenceChanged)happened).Preference, RecordedScenario.WritePreference);

    public static RunEvent ReadPreference(ref BodyCursor cursor, EventReader reader, Setup setup) =>
        new PreferenceChanged { Preference = cursor.Nested("prefer"u8, RecordedScenario.ReadPreference) };

    public static void WriteChanged(EventWriter writer, RunEvent happened, Setup setup)
    {
        var changed = (SetupChanged)happened;
        writer.Raw("\"policyVersion\":"u8).Whole(changed.PolicyVersion)
            .Raw(",\"rules\":"u8).Json(changed.Rules, WriteRules)
            .Raw(",\"setup\":"u8).Json(changed, RecordedScenario.WriteSetup);
    }

    public static RunEvent ReadChanged(ref BodyCursor cursor, EventReader reader, Setup setup)
    {
        var version = checked((int)cursor.Whole("policyVersion"u8));
        var rules = cursor.Nested("rules"u8, ReadRules);
        return Setup.ChangeTo(cursor.Nested("setup"u8, RecordedScenario.ReadSetup), version, rules);
    }

    public static void WriteClosed(EventWriter writer, RunEvent happened, Setup setup)
    {
        // It has no data of its own.
    }

    public static RunEvent ReadClosed(ref BodyCursor cursor, EventReader reader, Setup setup) => new RunClosed();

    private static void WriteRules(Utf8JsonWriter writer, RuleVersions rules)
    {
        writer.WriteStartObject();
        writer.WriteNumber("feedback", rules.Feedback);
        writer.WriteNumber("clock", rules.Clock);
        writer.WriteNumber("catalogue", rules.Catalogue);
        writer.WriteNumber("limits", rules.Limits);
        writer.WriteEndObject();
    }

    private static RuleVersions ReadRules(JsonElement element, string place)
    {
        var given = new JsonInput(element, place).Allow("feedback", "clock", "catalogue", "limits");
        var rules = new RuleVersions { Feedback = Of("feedback"), Clock = Of("clock"), Catalogue = Of("catalogue"), Limits = Of("limits") };
        return RuleVersions.Newest.Covers(rules) ? rules
            : throw EventFormat.Newer("The run follows rules that this release does not have.");

        int Of(string rule) => (int)given[rule].Whole(1, int.MaxValue);
    }
}
