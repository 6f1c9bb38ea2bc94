namespace ComoMab.Files;

/// <summary>A commented scenario for a table, which has been read back and has an action.</summary>
/// <param name="Text">The scenario file.</param>
/// <param name="Scenario">What it reads as.</param>
/// <param name="Guesses">Sentences on what was guessed or could not be known, each with the flags that settle it.</param>
/// <param name="TableMeans">What was read of each arm.</param>
internal sealed record ScenarioDraft(string Text, Scenario Scenario, IReadOnlyList<string> Guesses, TableMeans TableMeans)
{
    /// <param name="table">The table's path.</param>
    /// <param name="path">Where the scenario will be, which says how it names the table.</param>
    /// <param name="choices">What the user has settled.</param>
    /// <param name="ask">Answers what is in doubt.</param>
    /// <param name="read">Reads the text of a scenario file that is at that path.</param>
    public static ScenarioDraft For(string table, string path, DraftChoices choices, Ask ask, Func<string, Scenario> read)
    {
        var file = new TableFile(table) { Sheets = choices.Sheets, SkipsBad = choices.SkipsBad };
        file = file.Sheets.Count > 0 ? file : file with { Sheets = SheetsGuess.For(file, ask) };
        var sample = new TableSample(file, choices);
        if (sample.Find("_label_cost") is not null && choices.Key is null)
        {
            throw Refuse.Invalid(
                sample.Place,
                "This is Vowpal Wabbit's DSJSON, in which the chosen arm is a place in a list, and has no column.",
                "Write a row for each decision with the arm's name, the cost and the probability.");
        }

        if (choices.Choices is [_, ..] && (choices.Key is not null || choices.IsWide == true || choices.Place is [_, ..]))
        {
            throw Refuse.Invalid("--choices", "It names the arms in place of --key, --place and --layout wide.", "Leave those out.");
        }

        if (choices.IsTrace && new[] { choices.Choices, choices.Place, choices.PerAction }.Any(names => names is [_, ..]))
        {
            throw Refuse.Invalid("--trace", "A simulation cannot draw places or whole actions from a table.", "Leave it out.");
        }

        var roles = new ColumnRoles(sample, choices, ask);
        var guess = new ObjectiveGuess(roles, choices, ask);
        var objectives = guess.Open();
        var totals = guess.Totals(objectives);
        var noArms = roles.IsWide ? sample.Columns.Except(roles.Objectives).Where(column => column != roles.Count) : [];
        var rows = new MeasurementSettings(file, new([.. roles.Key.Select(column => column.Name)]))
        {
            IsWide = roles.IsWide,
            Choices = [.. roles.Choices.Select(column => column.Name)],
            Count = roles.Count?.Name,
            Totals = totals,
            Round = choices.IsTrace ? null : roles.Round?.Name,
            Skip = [.. noArms.Select(column => column.Name), .. sample.Skip],
        };
        var means = new TableMeans(rows, objectives);
        var zeros = guess.Zeros(objectives, totals, HasGaps);
        var isReadSo = objectives.TrueForAll(each => zeros.Contains(each.Name) == rows.IsZeroIfEmpty(each.Name));
        rows = rows with { Zeros = zeros };
        means = isReadSo ? means : new TableMeans(rows, objectives);

        var ranged = objectives.Zip(means.Seen, guess.WithRange).ToList();
        var writer = new DraftWriter(NameFrom(Path.GetDirectoryName(path) ?? "", table), sample, roles, choices, rows);
        List<(ActionSet Actions, string? Reason)> candidates =
            choices.Actions is { } given ? [(given, null)] : [.. ActionsGuess.From(sample, roles)];
        for (var at = 0; ; at++)
        {
            var text = writer.Write(ranged, candidates[at], means);
            var scenario = read(text.ToString());
            var compiled = Results.Catch(() => new Problem(scenario).Space);
            if (compiled.IsOk || at == candidates.Count - 1)
            {
                compiled.Unwrap();
                means.Follow(scenario);
                return new ScenarioDraft(writer.Write(ranged, candidates[at], means).ToString(), scenario, text.Guesses, means);
            }
        }

        // What a whole action earned may stand in one of its rows.
        bool HasGaps(int j) => roles.IsWide ? !roles.Objectives.TrueForAll(column => column.IsFull)
            : means.HasGaps[j] && !means.IsExport && (!objectives[j].IsPerAction || roles.Round is not { } round
                || roles.Objectives[j].Numbers.Zip(round.Cells).GroupBy(row => row.Second).SkipLast(1).Any(all => all.All(IsEmpty)));

        static bool IsEmpty((double Value, string Round) row) => double.IsNaN(row.Value);
    }

    /// <summary>A relative path, unless the table is far away or a link makes that path lead elsewhere.</summary>
    private static string NameFrom(string folder, string table)
    {
        var relative =
            Path.GetRelativePath(Path.GetFullPath(folder.Length > 0 ? folder : "."), table).Replace(Path.DirectorySeparatorChar, '/');
        return Path.IsPathRooted(table) && relative.StartsWith("../", StringComparison.Ordinal) ? table : relative;
    }
}
