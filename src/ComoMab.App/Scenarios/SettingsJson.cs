using System.Globalization;
using System.Text.Json;

namespace ComoMab.App;

/// <summary>Reads the parts that a scenario file and a recorded scenario have in the same form.</summary>
internal static class SettingsJson
{
    /// <summary>A scenario without its arms, environment and history. Only its objectives are checked.</summary>
    public static Scenario Read(JsonInput root)
    {
        var objectives = root["objectives"].List(ObjectiveJson.Read);
        root.Within(() => Resolution.CheckObjectives(objectives));
        var scenario = new Scenario
        {
            Name = root.Optional("name")?.Label(),
            Objectives = objectives,
            Actions = ActionsJson.Read(root["actions"]),
            Sampling = root.Optional("sampling") is { } sampling ? ReadSampling(sampling) : Sampling.Auto,
            Holdout = root.Optional("holdout") is { } holdout ? ReadHoldout(holdout) : null,
            Sticky = root.Optional("sticky") is { } sticky ? ReadDuration(sticky, "") : null,
            Feedback = root.Optional("feedback") is { } feedback ? ReadFeedback(feedback, objectives.Count) : new(),
            Prefer = root.Optional("prefer") is { } prefer ? ReadPreference(prefer) : new(),
        };
        return root.Optional("policy") is { } policy ? scenario with { Policy = ReadPolicy(policy) } : scenario;
    }

    public static PolicySettings ReadPolicy(JsonInput policy) => policy.Kind switch
    {
        JsonValueKind.String => new PolicySettings { Name = policy.Text() },
        JsonValueKind.Object => ReadSettings(policy),
        _ => throw policy.Misfit("a policy's name, or an object with \"name\" and its settings"),
    };

    public static Preference ReadPreference(JsonInput prefer) => new()
    {
        Weights = ReadMap(prefer.Allow("weights", "armAtLeast", "armAtMost", "meanAtLeast", "meanAtMost").Optional("weights")),
        ArmAtLeast = ReadMap(prefer.Optional("armAtLeast")),
        ArmAtMost = ReadMap(prefer.Optional("armAtMost")),
        MeanAtLeast = ReadMap(prefer.Optional("meanAtLeast")),
        MeanAtMost = ReadMap(prefer.Optional("meanAtMost")),
    };

    public static Sampling ReadSampling(JsonInput sampling) => sampling.OneOf("auto", "uniform", "weighted") switch
    {
        "uniform" => Sampling.Uniform,
        "weighted" => Sampling.Weighted,
        _ => Sampling.Auto,
    };

    public static Holdout ReadHoldout(JsonInput holdout) => new()
    {
        Share = holdout.Allow("share", "action")["share"].Number(),
        Action = holdout["action"] switch
        {
            { Kind: JsonValueKind.Array } arms => arms.List(arm => arm.Label()),
            { Kind: JsonValueKind.String } word when word.Text() is "uniform" or "request" => null,
            var other => throw other.Misfit("the arms of an action, such as [\"a\", \"b\"], or \"uniform\" or \"request\""),
        },
        FromRequest = holdout["action"] is { Kind: JsonValueKind.String } text && text.Text() == "request",
    };

    /// <summary>The settings of a policy of the user's own are checked when a run starts, since only then is it known.</summary>
    private static PolicySettings ReadSettings(JsonInput policy)
    {
        string[] common = ["name", "horizon", "frontSize", "halfLife"];
        if (policy.Optional("name") is not { } name || BuiltInPolicies.Find(name.Text()) is not null)
        {
            policy.Allow([.. common.Union(BuiltInPolicies.Find(policy.Optional("name")?.Text() ?? "")?.Settings ?? [])]);
        }

        return new PolicySettings
        {
            Name = policy["name"].Text(),
            Horizon = policy.Optional("horizon")?.Whole(least: 1),
            FrontSize = policy.Optional("frontSize") is { } size ? ReadSize(size) : null,
            HalfLife = policy.Optional("halfLife")?.Number(),
            Options = policy.Members().Where(m => !common.Contains(m.Key)).Select(m => KeyValuePair.Create(m.Key, m.Number())).ToNameMap(),
        };
    }

    /// <summary>The command <c>front</c> prints the size as a string, and it may be copied from there.</summary>
    private static long ReadSize(JsonInput size) => size.Kind == JsonValueKind.String
        && long.TryParse(size.Text(), NumberStyles.None, CultureInfo.InvariantCulture, out var value)
        ? value
        : size.Whole(least: 1);

    private static NameMap<double> ReadMap(JsonInput? map) => map is null
        ? NameMap<double>.Empty
        : map.Members().Select(member => KeyValuePair.Create(member.Key, member.Number())).ToNameMap();

    public static Feedback ReadFeedback(JsonInput feedback, int objectiveCount)
    {
        var defaults = feedback.Optional("default") switch
        {
            null => [],
            { Kind: JsonValueKind.Array } each => each.List(ReadDefault).ToList(),
            var all => ReadDefault(all) is var one && one == default ? [] : Enumerable.Repeat(one, objectiveCount).ToList(),
        };
        return new Feedback
        {
            Waits = feedback.Allow("wait", "default").Optional("wait") switch
            {
                null => [],
                { Kind: JsonValueKind.Array } each => each.List(ReadWait) is var waits && waits.Count == objectiveCount
                    ? waits
                    : throw each.Misfit($"one wait, or a list of one for each of the {objectiveCount} objectives"),
                var shared => [ReadWait(shared)],
            },
            Default = feedback.Optional("default") is { Kind: JsonValueKind.Array } || defaults.Count > 0
                ? defaults.ConvertAll(each => each.Value) : null,
            Ignore = defaults.Exists(each => each.IsIgnored) ? defaults.ConvertAll(each => each.IsIgnored) : [],
        };
    }

    private static Wait ReadWait(JsonInput wait) =>
        wait.Kind == JsonValueKind.Number
            ? new Wait { Rounds = wait.Whole() }
            : new Wait { Time = ReadDuration(wait, "a number of rounds, without quotes, or ") };

    private static (double? Value, bool IsIgnored) ReadDefault(JsonInput value) =>
        value.Kind == JsonValueKind.Number ? (value.Number(), false)
        : value.Kind == JsonValueKind.String && value.Text() is "auto" or "ignore" ? (null, value.Text() == "ignore")
        : throw value.Misfit("a number, \"auto\" or \"ignore\"");

    /// <summary>Reads one or more amounts with their units, such as <c>1.5s</c> or <c>1h 30m</c>.</summary>
    private static TimeSpan ReadDuration(JsonInput wait, string otherForms)
    {
        var rest = (wait.Kind == JsonValueKind.String ? wait.Text() : "").AsSpan().Trim();
        var ticks = 0m;
        do
        {
            var digits = rest[..Math.Max(0, rest.IndexOfAnyExceptInRange('.', '9'))];
            rest = rest[digits.Length..].TrimStart();
            var unit = rest.IndexOfAnyExceptInRange('a', 'z') is >= 0 and var end ? rest[..end] : rest;
            rest = rest[unit.Length..].TrimStart();
            var ticksPerUnit = TicksPer(unit);
            if (ticksPerUnit == 0 || digits.Length > 15 || !decimal.TryParse(
                digits, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var amount))
            {
                throw wait.Misfit(otherForms + "a time in ms, s, m, h or d, such as \"10m\"");
            }

            ticks = Math.Min(ticks + (amount * ticksPerUnit), long.MaxValue);
        }
        while (!rest.IsEmpty);
        return TimeSpan.FromTicks((long)ticks);
    }

    private static long TicksPer(ReadOnlySpan<char> unit) => unit switch
    {
        "ms" => TimeSpan.TicksPerMillisecond,
        "s" or "sec" or "second" or "seconds" => TimeSpan.TicksPerSecond,
        "m" or "min" or "minute" or "minutes" => TimeSpan.TicksPerMinute,
        "h" or "hour" or "hours" => TimeSpan.TicksPerHour,
        "d" or "day" or "days" => TimeSpan.TicksPerDay,
        _ => 0,
    };
}
