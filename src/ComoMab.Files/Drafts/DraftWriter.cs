using static ComoMab.Files.DraftText;

namespace ComoMab.Files;

/// <summary>Writes the scenario for a table, with a comment on each guess.</summary>
/// <param name="file">The table's path, as the scenario names it.</param>
/// <param name="sample">Its first rows.</param>
/// <param name="roles">The uses of its columns.</param>
/// <param name="choices">What the user has settled.</param>
/// <param name="rows">How its rows are read.</param>
internal sealed class DraftWriter(string file, TableSample sample, ColumnRoles roles, DraftChoices choices, MeasurementSettings rows)
{
    private (string Key, string? Json)[] Source =>
    [
        ("file", Json(file)),
        ("sheet", rows.File.Sheets switch { [] => null, [var sheet] => Json(sheet), var sheets => Json(sheets) }),
        ("skipBad", choices.SkipsBad ? "true" : null),
    ];

    public DraftText Write(List<(Objective Objective, string? Guess)> objectives, (ActionSet Set, string? Guess) actions, TableMeans means)
    {
        var text = new DraftText();
        text.Comment("A draft by \"comomab init\". To change a guess, edit it here, or give init the flag in its brackets.");
        text.Nest("objectives", "[]", () => objectives.ForEach(each =>
        {
            text.Guess(each.Guess);
            text.Set(null, JsonOf(each.Objective));
        }));
        if (actions.Set is PathActions && roles.Key is [var name])
        {
            text.Set("arms", Json([.. Source, ("name", Json(name.Name)), ("skip", sample.Skip.Count > 0 ? Json(sample.Skip) : null)]));
        }

        text.Guess(actions.Guess);
        text.Set("actions", JsonOf(actions.Set));
        if (roles.Key.Count > 1)
        {
            text.Comment("What is learned of one value of these columns carries over to the other arms that have it.");
            text.Set("features", Json(roles.Key.Where(column => !Labels.SameColumn(column.Name, "name"))
                .Select(column => (column.Name, (string?)Json("category")))));
        }

        if (roles.Context.Count > 0)
        {
            text.Guess(choices.Context is null ? $"Taken to be known before each decision: {Quoted(roles.Context)} (--context)." : null);
            text.Set("context", Json(roles.Context.Select(column => (column.Name, (string?)Json(RequestRoles.KindOf(column))))));
        }

        text.Comment(choices.IsTrace
            ? "A simulation draws each reward from the arm's rows. For a live run, give init no --trace."
            : "A live run starts from these rows. To simulate with them instead, give init --trace.");
        text.Nest(choices.IsTrace ? "environment" : "history", "{}", () => WriteRows(text, objectives.Count, means));
        text.Set("policy", Json(BuiltInPolicies.Recommended));
        text.Table([$"{means.Title}:", .. means.Lines()]);
        return text;
    }

    private static string JsonOf(Objective objective) => Json(
        ("name", Json(objective.Name)),
        ("column", objective.Column is null ? null : Json(objective.Column)),
        ("goal", Json(objective.Goal == Goal.Min ? "min" : "max")),
        ("range", $"[{Refuse.Number(objective.Low)}, {Refuse.Number(objective.High)}]"),
        ("per", objective.IsPerAction ? Json("action") : null),
        ("unit", objective.Unit is null ? null : Json(objective.Unit)),
        ("outOfRange", objective.OutOfRange == OutOfRange.Clamp ? Json("clamp") : null));

    private static string JsonOf(ActionSet actions) => actions switch
    {
        AssignActions assign => Json(("kind", Json("assign")), ("each", Json(assign.Each)), ("to", Json(assign.To))),
        PathActions route =>
            Json(("kind", Json("path")), ("source", Json(route.Source)), ("target", Json(route.Target)), ("directed", "false")),
        RankActions rank => Json(("kind", Json("rank")), ("count", Refuse.Number(rank.Count))),
        _ => Json(
            ("kind", Json("choose")),
            ("count", Refuse.Number(((ChooseActions)actions).MinCount)),
            ("limits", actions is ChooseActions { GroupLimits: [var each] }
                ? $"[{Json(("per", Json(each.Column)), ("min", "1"), ("max", "1"))}]"
                : null)),
    };

    private static string Quoted(IEnumerable<SampledColumn> columns) => Refuse.Some(columns.Select(column => column.Name));

    private static void WriteRole(DraftText text, string key, SampledColumn? column, IReadOnlyList<string>? chosen, string meaning)
    {
        text.Guess(column is not null && chosen is null ? $"{Refuse.Quote(column.Name)} is taken to say {meaning} (--{key})." : null);
        text.Set(key, column is null ? null : Json(column.Name));
    }

    private void WriteRows(DraftText text, int objectiveCount, TableMeans means)
    {
        text.Set("kind", choices.IsTrace ? Json("trace") : null);
        Array.ForEach(Source, member => text.Set(member.Key, member.Json));
        text.Set("layout", roles.IsWide ? Json("wide") : null);
        text.Set(rows.Choices.Count > 0 ? "choices" : "key", roles.IsWide ? null : Json(rows.ArmColumns));
        text.Set("count", rows.Count is null ? null : Json(rows.Count));
        text.Set("totals", rows.Totals.Count == 0 ? null : rows.Totals.Count == objectiveCount ? "true" : Json(rows.Totals));
        var skipsGaps = choices.IsTrace && means.HasGaps.Contains(true);
        var isDefault = rows.Zeros!.SequenceEqual(skipsGaps || roles.IsWide ? [] : rows.Totals);
        text.Set("zeros", isDefault ? null : Json(rows.Zeros!));
        text.Set("emptyCells", skipsGaps ? Json("skip") : null);
        if (!choices.IsTrace)
        {
            WriteRole(text, "probability", roles.Probability, choices.Probability, "the chance that the old system's action held the arm");
            WriteRole(text, "round", roles.Round, choices.Round, "which rows are one decision");
            WriteRole(text, "place", roles.Place, choices.Place, "where in a list the arm was shown");
            WriteRole(text, "user", roles.User, choices.User, "who asked");
        }

        text.Guess(sample.Skip.Count > 0 && choices.Skip is null
            ? $"The rows {Refuse.Some(sample.Skip)} are taken for sums, and not for arms (--skip)."
            : null);
        text.Set("skip", rows.Skip.Count > 0 ? Json(rows.Skip) : null);
        text.Guess(roles.Unused.Count > 0 ? $"Not learned from: {Quoted(roles.Unused)} (--objectives, --key, --context)." : null);
    }
}
