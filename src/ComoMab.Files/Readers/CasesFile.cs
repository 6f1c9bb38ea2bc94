namespace ComoMab.Files;

/// <summary>The tables of a <c>cases</c> environment.</summary>
/// <param name="File">What each arm gives in each case.</param>
/// <param name="Key">Its columns that identify an arm.</param>
/// <param name="Contexts">Each case's context.</param>
/// <param name="TakesAllColumns">Whether every column of that table is a part of the context.</param>
internal sealed record CasesSettings(TableFile File, ValueList<string> Key, TableFile? Contexts = null, bool TakesAllColumns = false);

/// <summary>Reads the two tables of a <c>cases</c> environment: what each arm gives in each case, and each case's context.</summary>
internal static class CasesFile
{
    public const string CaseColumn = "case";

    /// <summary>The scenario with its cases, and with each arm's mean over the cases that it has as its true means.</summary>
    public static Scenario Read(CasesSettings settings, Scenario scenario)
    {
        var key = settings.Key;
        using var table = settings.File.Open([CaseColumn, .. key, .. TableReader.ColumnsOf(scenario.Objectives)], isData: true);
        var (names, cases, arms) = ReadRewards(table, key, scenario);
        scenario = scenario with { Arms = WithMeans(arms, cases, scenario.Objectives, table.Place) };
        CheckActions(scenario, cases, names, table.Place);
        var rewards = new CaseRewards(table.Sha256, null, key, cases, [.. cases.Select(_ => RequestContext.Empty)]);
        if (settings.Contexts is not { } file)
        {
            return scenario with { Environment = rewards };
        }

        var declared = settings.TakesAllColumns ? CaseContexts.KindsOf(file) : scenario.Context.ToNameMap();
        var (contexts, sha256) = CaseContexts.Read(file, declared, names);
        return scenario with { Context = declared, Environment = rewards with { ContextsSha256 = sha256, Contexts = contexts } };
    }

    /// <summary>The label of the current row's case, without what spreadsheets add to a number.</summary>
    public static string CaseOf(TableReader table, NumberReader numbers, int column) =>
        numbers.Label(column) is [_, ..] label ? Labels.MeaningOf(label.ToString()) : throw table.EmptyCell(column);

    private static (Dictionary<string, int> Names, ValueList<CaseRows> Cases, IReadOnlyList<Arm> Arms) ReadRewards(
        TableReader table, ValueList<string> key, Scenario scenario)
    {
        var objectives = scenario.Objectives.ToArray();
        var caseColumn = table.Require(CaseColumn, " It says which case a row is about.");
        var columns = Array.ConvertAll(objectives, table.Require);
        var numbers = new NumberReader(table, columns);
        var keyed = new KeyedRows(table, numbers, key, scenario.Arms);
        var names = new Dictionary<string, int>();
        var cases = new List<(List<int> Arms, List<double> Rewards)>();
        var seen = new HashSet<(int, int)>();
        while (table.Next())
        {
            if (keyed.Find() is not (>= 0 and var arm))
            {
                continue;
            }

            var name = CaseOf(table, numbers, caseColumn);
            if (names.TryAdd(name, cases.Count))
            {
                cases.Add(([], []));
            }

            if (!seen.Add((names[name], arm)))
            {
                throw table.BadRow(
                    $"The case {Refuse.Quote(name)} already has a row for the arm {Refuse.Quote(keyed.Arms[arm].Name)}.",
                    "Keep one row for each case and arm: average repeated measurements, or make each a case of its own.");
            }

            if ((long)seen.Count * objectives.Length > FileLimits.CaseValues)
            {
                throw TooMany(table, "rewards");
            }

            var (own, rewards) = cases[names[name]];
            own.Add(arm);
            foreach (var (column, objective) in columns.Zip(objectives))
            {
                rewards.Add(numbers.Value(column, objective) is var value && !double.IsNaN(value) ? value
                    : throw table.EmptyCell(column, "Fill it in, or remove the row, which makes the arm unavailable in that case."));
            }
        }

        keyed.CheckLastRow();
        numbers.NoticeHeld();
        return cases.Count == 0 ? throw table.NoRows()
            : (names, cases.Select(rows => Sorted(rows.Arms, rows.Rewards)).ToValueList(), keyed.Arms);
    }

    public static RefusalException TooMany(TableReader table, string what) => Refuse.TooLarge(
        table.RowPlace, $"The cases have more than the limit of {Refuse.Count(FileLimits.CaseValues)} {what}.", "Use a sample of them.");

    private static CaseRows Sorted(List<int> arms, List<double> rewards) => new(
        arms.Order().ToValueList(),
        arms.Zip(rewards.Chunk(rewards.Count / arms.Count)).OrderBy(row => row.First).SelectMany(row => row.Second).ToValueList());

    private static ValueList<Arm> WithMeans(
        IReadOnlyList<Arm> arms, ValueList<CaseRows> cases, IReadOnlyList<Objective> objectives, string place)
    {
        var rows = arms.Select(_ => new List<double>()).ToArray();
        foreach (var each in cases)
        {
            foreach (var arm in each.Arms)
            {
                rows[arm].AddRange(each.Of(arm));
            }
        }

        return arms.Select((arm, index) => rows[index].Count > 0
            ? arm with { Means = TraceEnvironment.MeansOf([.. rows[index]], objectives) }
            : throw Refuse.Invalid(
                place,
                $"No row is about the arm {Refuse.Quote(arm.Name)}.",
                "Add its rows, check its spelling, or list in \"arms\" only the arms that were measured.")).ToValueList();
    }

    /// <summary>A case that leaves no action would stop a run whenever it is first drawn.</summary>
    private static void CheckActions(Scenario scenario, ValueList<CaseRows> cases, Dictionary<string, int> names, string place)
    {
        var problem =
            new Problem(scenario with { Arms = Resolution.WithSummedMeans(scenario.Arms, scenario.Objectives, scenario.Actions) });
        var partial =
            names.Where(named => cases[named.Value].Arms.Count < scenario.Arms.Count).DistinctBy(named => cases[named.Value].Arms);
        foreach (var (name, index) in partial)
        {
            if (!problem.HasAction([.. scenario.Arms.Select((_, arm) => cases[index].Of(arm).IsEmpty)]))
            {
                throw Refuse.Invalid(
                    place,
                    $"The case {Refuse.Quote(name)} has rows only for {Refuse.Some(problem.NamesOf(cases[index].Arms))}, "
                    + "which make no action.",
                    "Add its other rows, or remove the case.");
            }
        }
    }
}
