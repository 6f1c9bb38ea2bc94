using static ComoMab.Files.DraftText;

namespace ComoMab.Files;

/// <summary>A commented scenario for a table, which has been read back and has an action.</summary>
/// <param name="Text">The scenario file.</param>
/// <param name="Scenario">What it reads as.</param>
/// <param name="Guesses">Sentences on what was guessed or could not be known, each with the flags that settle it.</param>
internal sealed record ScenarioDraft(string Text, Scenario Scenario, IReadOnlyList<string> Guesses)
{
    /// <param name="table">The table's path.</param>
    /// <param name="path">Where the scenario will be, which says how it names the table.</param>
    /// <param name="choices">What the user has settled.</param>
    /// <param name="read">Reads the text of a scenario file that is at that path.</param>
    public static ScenarioDraft For(string table, string path, DraftChoices choices, Func<string, Scenario> read)
    {
        var file = new TableFile(table, choices.Sheet);
        var sample = new TableSample(file, choices);
        var roles = new ColumnRoles(sample, choices);
        var folder = Path.GetDirectoryName(path) ?? "";
        var writer = new Writer(NameFrom(folder, table), sample, roles, ObjectiveGuess.From(file, sample, roles, choices), choices);
        List<(ActionSet Actions, string? Reason)> candidates =
            choices.Actions is { } given ? [(given, null)] : [.. ActionsGuess.From(sample, roles)];
        for (var at = 0; ; at++)
        {
            var text = writer.Write(candidates[at].Actions, candidates[at].Reason);
            var scenario = read(text.ToString());
            var compiled = Results.Catch(() => new Problem(scenario).Space);
            if (compiled.IsOk || at == candidates.Count - 1)
            {
                compiled.Unwrap();
                return new ScenarioDraft(text.ToString(), scenario, text.Guesses);
            }
        }
    }

    /// <summary>A relative path, unless the table is far away or a link makes that path lead elsewhere.</summary>
    private static string NameFrom(string folder, string table)
    {
        var relative =
            Path.GetRelativePath(Path.GetFullPath(folder.Length > 0 ? folder : "."), table).Replace(Path.DirectorySeparatorChar, '/');
        return Path.IsPathRooted(table) && relative.StartsWith("../", StringComparison.Ordinal) ? table : relative;
    }

    private sealed class Writer(string file, TableSample sample, ColumnRoles roles, List<ObjectiveGuess> objectives, DraftChoices choices)
    {
        public DraftText Write(ActionSet actions, string? reason)
        {
            var text = new DraftText();
            text.Comment("A draft by \"comomab init\". Check each guess: edit it here, or give init the flag in its brackets.");
            text.Nest("objectives", "[]", () => objectives.ForEach(guess =>
            {
                guess.Guesses.ToList().ForEach(text.Guess);
                text.Set(null, JsonOf(guess.Objective));
            }));
            if (actions is PathActions && roles.Key is [var name])
            {
                text.Set("arms", Json(
                    [.. Source(), ("name", Json(name.Name)), ("skip", sample.Skip.Count > 0 ? Json(sample.Skip) : null)]));
            }

            text.Guess(reason);
            text.Set("actions", JsonOf(actions));
            if (roles.Key.Count > 1)
            {
                text.Comment("What is learned of one value of these columns carries over to the other arms that have it.");
                text.Set("features", Json(roles.Key.Where(column => !Labels.SameColumn(column.Name, "name"))
                    .Select(c => (c.Name, (string?)Json("category")))));
            }

            WriteContext(text);
            text.Comment(choices.IsTrace
                ? "A simulation draws each reward from the arm's rows. For a live run, give init no --trace."
                : "A live run starts from these rows. To simulate with them instead, give init --trace.");
            text.Nest(choices.IsTrace ? "environment" : "history", "{}", () => WriteRows(text));
            text.Set("policy", Json(BuiltInPolicies.Recommended));
            return text;
        }

        private static string JsonOf(Objective objective) => Json(
            ("name", Json(objective.Name)),
            ("column", objective.Column is null ? null : Json(objective.Column)),
            ("goal", Json(objective.Goal == Goal.Min ? "min" : "max")),
            ("range", $"[{Refuse.Number(objective.Low)}, {Refuse.Number(objective.High)}]"),
            ("unit", objective.Unit is null ? null : Json(objective.Unit)),
            ("outOfRange", objective.OutOfRange == OutOfRange.Clamp ? Json("clamp") : null));

        private static string JsonOf(ActionSet actions) => actions switch
        {
            AssignActions assign => Json(("kind", Json("assign")), ("each", Json(assign.Each)), ("to", Json(assign.To))),
            PathActions route =>
                Json(("kind", Json("path")), ("source", Json(route.Source)), ("target", Json(route.Target)), ("directed", "false")),
            _ => Json(("kind", Json("choose")), ("count", Refuse.Number(((ChooseActions)actions).MinCount))),
        };

        private static string Quoted(IEnumerable<SampledColumn> columns) => Refuse.Some(columns.Select(column => column.Name));

        private (string, string?)[] Source() => [("file", Json(file)), ("sheet", choices.Sheet is null ? null : Json(choices.Sheet))];

        private void WriteContext(DraftText text)
        {
            if (roles.Context.Count > 0)
            {
                text.Guess(
                    choices.Context is null ? $"Taken to be known before each decision: {Quoted(roles.Context)} (--context)." : null);
                text.Set("context", Json(roles.Context.Select(column => (column.Name, (string?)Json(
                    column.IsNumeric && !column.HasDurations && ColumnWords.Of(column.Name) is not [.., "id" or "code"]
                        ? "number"
                        : "category")))));
            }
        }

        private void WriteRows(DraftText text)
        {
            text.Set("kind", choices.IsTrace ? Json("trace") : null);
            Array.ForEach(Source(), member => text.Set(member.Item1, member.Item2));
            text.Guess(roles.IsWide
                ? choices.IsWide is null ? $"Each of the columns {Quoted(roles.Objectives)} is taken for an arm (--layout, --key)." : null
                : choices.Key is null ? $"An arm is taken to be named by {Quoted(roles.Key)} (--key)." : null);
            text.Set(roles.IsWide ? "layout" : "key", roles.IsWide ? Json("wide") : Json(roles.Key.Select(column => column.Name)));
            WriteRole(text, "count", roles.Count, choices.Count, "how many observations a row stands for");
            var totals = objectives.FindAll(guess => guess.IsTotal).ConvertAll(guess => guess.Objective.Name);
            text.Set("totals", totals.Count == 0 ? null : totals.Count == objectives.Count ? "true" : Json(totals));
            if (!choices.IsTrace)
            {
                WriteRole(
                    text, "probability", roles.Probability, choices.Probability, "the chance that the old system's action held the arm");
                WriteRole(text, "round", roles.Round, choices.Round, "which rows are one decision");
            }
            else if (!roles.IsWide && !roles.Objectives.TrueForAll(column => Array.TrueForAll(column.Numbers, double.IsFinite)))
            {
                text.Guess("An empty cell is taken for a value that was not measured, and not for 0.");
                text.Set("emptyCells", Json("skip"));
            }

            IEnumerable<SampledColumn> ignored = choices.IsTrace ? new[] { roles.Round }.OfType<SampledColumn>() : [];
            List<string> skip =
                roles.IsWide ? [.. roles.Unused.Concat(ignored).Select(column => column.Name), .. sample.Skip] : [.. sample.Skip];
            text.Guess(sample.Skip.Count > 0 && choices.Skip is null
                ? $"The rows {Refuse.Some(sample.Skip)} are taken for sums, and not for arms (--skip)."
                : null);
            text.Set("skip", skip.Count > 0 ? Json(skip) : null);
            text.Guess(roles.Unused.Count > 0 ? $"Not learned from: {Quoted(roles.Unused)} (--objectives, --key, --context)." : null);
        }

        private static void WriteRole(DraftText text, string key, SampledColumn? column, IReadOnlyList<string>? chosen, string meaning)
        {
            text.Guess(column is not null && chosen is null ? $"{Refuse.Quote(column.Name)} is taken to say {meaning} (--{key})." : null);
            text.Set(key, column is null ? null : Json(column.Name));
        }
    }
}
