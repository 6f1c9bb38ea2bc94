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
            Sampling = root.Optional("sampling")?.OneOf("auto", "uniform", "weighted") switch
            {
                "uniform" => Sampling.Uniform,
                "weighted" => Sampling.Weighted,
                _ => Sampling.Auto,
            },
            Feedback = root.Optional("feedback") is { } feedback ? ReadFeedback(feedback, objectives.Count) : new(),
            Prefer = root.Optional("prefer") is { } prefer ? ReadPreference(prefer) : new(),
        };
        return root.Optional("policy") is { } policy ? scenario with { Policy = ReadPolicy(policy) } : scenario;
    }

    public static PolicySettings ReadPolicy(JsonInput policy) => policy.Kind switch
    {
        JsonValueKind.String => new PolicySettings { Name = policy.Text() },
        JsonValueKind.Object => new PolicySettings
        {
            Name = policy.Allow("name", "horizon", "frontSize", "halfLife")["name"].Text(),
            Horizon = policy.Optional("horizon")?.Whole(least: 1),
            FrontSize = policy.Optional("frontSize") is { } size ? ReadSize(size) : null,
            HalfLife = policy.Optional("halfLife")?.Number(),
        },
        _ => throw policy.Misfit("a policy's name, or an object with \"name\" and its settings"),
    };

    public static Preference ReadPreference(JsonInput prefer) => new()
    {
        Weights = ReadMap(prefer.Allow("weights", "armAtLeast", "armAtMost").Optional("weights")),
        ArmAtLeast = ReadMap(prefer.Optional("armAtLeast")),
        ArmAtMost = ReadMap(prefer.Optional("armAtMost")),
    };

    /// <summary>The command <c>front</c> prints the size as a string, and it may be copied from there.</summary>
    private static long ReadSize(JsonInput size) => size.Kind == JsonValueKind.String
        && long.TryParse(size.Text(), NumberStyles.None, CultureInfo.InvariantCulture, out var value)
        ? value
        : size.Whole(least: 1);

    private static NameMap<double> ReadMap(JsonInput? map) => map is null
        ? NameMap<double>.Empty
        : map.Members().Select(member => KeyValuePair.Create(member.Key, member.Number())).ToNameMap();

    private static Feedback ReadFeedback(JsonInput feedback, int objectiveCount)
    {
        var wait = feedback.Allow("wait", "default").Optional("wait");
        return new Feedback
        {
            WaitRounds = wait?.Kind == JsonValueKind.Number ? wait.Whole() : null,
            WaitTime = wait is null or { Kind: JsonValueKind.Number } ? null : ReadDuration(wait),
            Default = feedback.Optional("default") switch
            {
                null => null,
                { Kind: JsonValueKind.Array } each => each.List(ReadDefault),
                var all => ReadDefault(all) is { } value ? [.. Enumerable.Repeat(value, objectiveCount)] : null,
            },
        };
    }

    private static double? ReadDefault(JsonInput value) =>
        value.Kind == JsonValueKind.Number ? value.Number()
        : value.Kind == JsonValueKind.String && value.Text() == "ignore" ? null
        : throw value.Misfit("a number or \"ignore\"");

    /// <summary>Reads one or more amounts with their units, such as <c>1.5s</c> or <c>1h 30m</c>.</summary>
    private static TimeSpan ReadDuration(JsonInput wait)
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
                throw wait.Misfit("a number of rounds, without quotes, or a time in ms, s, m, h or d, such as \"10m\"");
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
