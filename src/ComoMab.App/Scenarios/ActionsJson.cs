using System.Text.Json;

namespace ComoMab.App;

/// <summary>An action set as JSON, in a scenario file and in a recorded scenario alike.</summary>
internal static class ActionsJson
{
    public static ActionSet Read(JsonInput actions)
    {
        if (actions.Optional("kind") is null)
        {
            actions.Allow("kind", "items", "count", "limits", "each", "to", "source", "target", "directed", "maxHops");
        }

        return actions["kind"].OneOf("list", "choose", "rank", "assign", "path") switch
        {
            "list" => new ListActions { Items = actions.Allow("kind", "items")["items"].List(ReadItem) },
            "choose" => ReadChoose(actions.Allow("kind", "count", "limits")),
            "rank" => ReadRank(actions.Allow("kind", "count", "limits")),
            "assign" => ReadAssign(actions.Allow("kind", "each", "to", "limits")),
            _ => new PathActions
            {
                Source = actions.Allow("kind", "source", "target", "directed", "maxHops")["source"].Label(),
                Target = actions["target"].Label(),
                Directed = actions.Optional("directed")?.Flag() ?? true,
                MaxHops = actions.Optional("maxHops")?.Count(),
            },
        };
    }

    public static void Write(Utf8JsonWriter writer, ActionSet actions)
    {
        writer.WriteStartObject();
        switch (actions)
        {
            case ListActions list:
                writer.WriteString("kind", "list");
                writer.WriteList("items", list.Items, WriteItem);
                break;
            case ChooseActions choose:
                WriteChoose(writer, choose);
                break;
            case RankActions rank:
                writer.WriteString("kind", "rank");
                writer.WriteNumber("count", rank.Count);
                WriteLimits(writer, rank.Budgets, rank.GroupLimits);
                break;
            case AssignActions assign:
                writer.WriteString("kind", "assign");
                writer.WriteString("each", assign.Each);
                writer.WriteString("to", assign.To);
                if (assign.Budgets.Count + assign.GroupLimits.Count > 0)
                {
                    WriteLimits(writer, assign.Budgets, assign.GroupLimits);
                }

                break;
            case PathActions path:
                writer.WriteString("kind", "path");
                writer.WriteString("source", path.Source);
                writer.WriteString("target", path.Target);
                writer.WriteBoolean("directed", path.Directed);
                writer.WriteIfGiven("maxHops", path.MaxHops);
                break;
        }

        writer.WriteEndObject();
    }

    private static IReadOnlyList<WeightedArm> ReadItem(JsonInput item) => item.Kind switch
    {
        JsonValueKind.Array => item.List(arm => new WeightedArm { Arm = arm.Label() }),
        JsonValueKind.Object => item.Members().Select(arm => new WeightedArm
        {
            Arm = arm.Key,
            Weights = arm.Kind == JsonValueKind.Array ? arm.Numbers() : new ValueList<double>([arm.Number()]),
        }).ToValueList(),
        _ => throw item.Misfit("a list of arms, such as [\"a\", \"b\"], or their weights, such as {\"a\": 0.5}"),
    };

    private static (ValueList<Budget> Budgets, ValueList<GroupLimit> Groups) ReadLimits(JsonInput actions)
    {
        var limits = actions.Optional("limits")?.List(CheckLimit) ?? ValueList<JsonInput>.Empty;
        return (
            limits.Where(limit => limit.Optional("sum") is not null)
                .Select(limit => new Budget { Column = limit.Allow("sum", "max")["sum"].Text(), Max = limit["max"].Exact() }).ToValueList(),
            limits.Where(limit => limit.Optional("per") is not null)
                .Select(ReadGroup).ToValueList());
    }

    private static GroupLimit ReadGroup(JsonInput limit) => new()
    {
        Column = limit["per"].Text(),
        Value = limit.Optional("value")?.Label(),
        Min = limit.Optional("min")?.Count() ?? 0,
        Max = (limit.Optional("min") is null ? limit["max"] : limit.Optional("max"))?.Count() ?? int.MaxValue,
    };

    private static RankActions ReadRank(JsonInput actions)
    {
        var (budgets, groups) = ReadLimits(actions);
        return new RankActions { Count = actions["count"].Count(), Budgets = budgets, GroupLimits = groups };
    }

    private static AssignActions ReadAssign(JsonInput actions)
    {
        var (budgets, groups) = ReadLimits(actions);
        return new AssignActions { Each = actions["each"].Text(), To = actions["to"].Text(), Budgets = budgets, GroupLimits = groups };
    }

    private static ChooseActions ReadChoose(JsonInput actions)
    {
        var (budgets, groups) = ReadLimits(actions);
        var choose = new ChooseActions { Budgets = budgets, GroupLimits = groups };
        return actions.Optional("count") switch
        {
            null => choose,
            { Kind: JsonValueKind.Number } count => choose with { MinCount = count.Count(), MaxCount = count.Count() },
            { Kind: JsonValueKind.Array } count when count.List(end => end) is [var min, var max] => choose with
            {
                MinCount = min.Count(),
                MaxCount = max.Kind == JsonValueKind.Null ? null : max.Count(),
            },
            var other => throw other.Misfit("a number of arms, or the fewest and the most, such as [2, 4]"),
        };
    }

    private static JsonInput CheckLimit(JsonInput limit) =>
        limit.Allow("sum", "per", "value", "min", "max").Optional("sum") is null != limit.Optional("per") is null
            ? limit
            : throw Refuse.Invalid(
                limit.Place, "A limit has either \"sum\" or \"per\".", "Name a column with exactly one of them.");

    private static void WriteItem(Utf8JsonWriter writer, IReadOnlyList<WeightedArm> item)
    {
        if (item.All(member => member.Weights is [1]))
        {
            writer.WriteList(item, (w, member) => w.WriteStringValue(member.Arm));
            return;
        }

        writer.WriteStartObject();
        foreach (var member in item)
        {
            if (member.Weights is [var weight])
            {
                writer.WriteNumber(member.Arm, weight);
            }
            else
            {
                writer.WriteNumbers(member.Arm, member.Weights);
            }
        }

        writer.WriteEndObject();
    }

    private static void WriteChoose(Utf8JsonWriter writer, ChooseActions choose)
    {
        writer.WriteString("kind", "choose");
        writer.WriteStartArray("count");
        writer.WriteNumberValue(choose.MinCount);
        if (choose.MaxCount is { } most)
        {
            writer.WriteNumberValue(most);
        }
        else
        {
            writer.WriteNullValue();
        }

        writer.WriteEndArray();
        WriteLimits(writer, choose.Budgets, choose.GroupLimits);
    }

    private static void WriteLimits(Utf8JsonWriter writer, IReadOnlyList<Budget> budgets, IReadOnlyList<GroupLimit> groups)
    {
        writer.WriteStartArray("limits");
        foreach (var budget in budgets)
        {
            writer.WriteStartObject();
            writer.WriteString("sum", budget.Column);

            // The division drops trailing zeros, so that equal budgets are the same bytes.
            writer.WriteNumber("max", budget.Max / 1.0000000000000000000000000000m);
            writer.WriteEndObject();
        }

        foreach (var group in groups)
        {
            writer.WriteStartObject();
            writer.WriteString("per", group.Column);
            writer.WriteIfGiven("value", group.Value);
            writer.WriteIfGiven("min", group.Min == 0 ? null : group.Min);
            writer.WriteIfGiven("max", group is { Max: int.MaxValue, Min: not 0 } ? null : group.Max);
            writer.WriteEndObject();
        }

        writer.WriteEndArray();
    }
}
