namespace ComoMab.Model;

/// <summary>Decides what becomes of the candidates that a request brings.</summary>
internal static class CandidateRules
{
    /// <summary>So many places of the table are tried for each new arm, before the table grows.</summary>
    private const int Tries = 32;

    /// <summary>
    /// Whether candidates are all known names without columns, in a run for which they then mean the same as <c>only</c>.
    /// </summary>
    public static bool AreKnownNames(RunView run, IReadOnlyList<Arm> candidates) =>
        !run.Setup.IsOpen && candidates.All(row => row is { Name: not null, Columns.Count: 0 } && run.Setup.FindArm(row.Name) is not null);

    /// <summary>
    /// The candidates that a request allows, as its event records them: with the columns of declared arms, and texts as hashes.
    /// </summary>
    public static ValueList<Arm> Resolve(RunView run, SelectAction command)
    {
        Check(run, command);
        var features = run.Scenario.Features;
        var rows = command.Candidates.Select(row => Complete(run, row)).ToList();
        FeatureChecks.CheckArms(rows, features);
        foreach (var (part, (name, kind)) in features.Index().Where(feature => feature.Item.Value >= FeatureKind.Text))
        {
            var values = rows.ConvertAll(row => ContextRules.Read(kind, row.Cell(name), "candidates", name));
            CheckLengths(run, values, part, isFeature: true, $"candidates, {Refuse.Quote(name)}");
            rows = kind != FeatureKind.Text || name.Equals("name", StringComparison.OrdinalIgnoreCase) ? rows
                : [.. rows.Zip(values, (row, words) => row.Cell(name) is null ? row : row.WithColumn(name, words.ToString()))];
        }

        CheckColumns(run, rows, command.Without, "without");
        var allowed = rows.Where(row => (command.Without.Count == 0 || !Matches(row, command.Without))
            && (command.Only.Count == 0 || Matches(row, command.Only))
            && !(run.Setup.Disabled.Length > 0 && run.Setup.FindArm(row.Name) is { } arm && run.IsDisabled(arm))).ToValueList();
        return allowed.Count > 0 ? allowed
            : throw Refuse.As(RefusalKind.NoAction, "candidates", "Each is disabled, or left out by this request.", "Offer others.");
    }

    /// <summary>Refuses a vector that is not as long as the first one that was given.</summary>
    public static void CheckLengths(RunView run, IEnumerable<ContextValue> values, int part, bool isFeature, string place)
    {
        var wanted = (run.Learner as IRequestModel)?.VectorLength(part, isFeature) ?? 0;
        foreach (var vector in values.Select(value => value.Vector).OfType<IReadOnlyList<float>>())
        {
            wanted = wanted == 0 || wanted == vector.Count ? vector.Count : throw Refuse.Invalid(
                place, $"It has {Refuse.Count(vector.Count)} numbers, but the first had {Refuse.Count(wanted)}.",
                    "Give vectors of one length.");
        }
    }

    /// <summary>
    /// The event that makes arms of some candidates. Past some size, each takes the place of an arm that nothing refers to.
    /// </summary>
    public static ArmsChanged Admit(RunView run, IReadOnlyList<Arm> candidates, DateTimeOffset? time)
    {
        var declared = run.Started.Scenario.Arms.Count;
        var count = run.Arms.Count;
        var oldest = run.Ledger.OldestRound ?? run.Rounds + 1;
        var indices = new List<int>();
        var tries = 0UL;
        for (var end = count; indices.Count < candidates.Count;)
        {
            var free = -1;
            for (var left = count - declared < Limits.KeptCandidates || !run.Setup.IsOpen ? 0 : Tries; left > 0 && free < 0; left--)
            {
                var arm = declared + (int)(StableHash.Of((ulong)run.Rounds, tries++) % (ulong)(count - declared));
                free = run.LastChosen![arm, 0] is > 0 and var last && last < oldest && !run.IsDisabled(arm) && !indices.Contains(arm)
                    ? arm
                    : -1;
            }

            indices.Add(free >= 0 ? free : end++);
        }

        return new ArmsChanged { Added = candidates, OfferedAt = indices, Time = time };
    }

    private static void Check(RunView run, SelectAction command)
    {
        if (command.Candidates.Count > Limits.Candidates)
        {
            throw Refuse.TooLarge(
                "candidates", $"There are more than the limit of {Refuse.Count(Limits.Candidates)}.", "Offer the best so many.");
        }

        if (command.With.Count > 0 || run.Scenario.Actions is ListActions)
        {
            throw Refuse.Invalid(
                "candidates",
                $"New ones, and ones with columns, cannot be used with {(command.With.Count > 0 ? "\"with\"" : "a list of actions")}.",
                command.With.Count > 0
                    ? "Mark the arms in a column, and give the actions a floor on that."
                    : "Name arms that the run has.");
        }

        RequestChecks.CheckPolicy(run.Scenario.Policy.Name, "candidates");
        if (Results.Catch(() => Checked(command.Candidates, run.Objectives)) is { IsError: true, ErrorValue: var refusal })
        {
            throw new RefusalException(refusal with { Place = $"candidates, {refusal.Place}" });
        }

        static bool Checked(IReadOnlyList<Arm> rows, IReadOnlyList<Objective> objectives)
        {
            Resolution.CheckArms([], rows, objectives);
            return true;
        }
    }

    /// <summary>
    /// A declared arm keeps the columns that its row does not give. Any other has its row's, or without any its first ones.
    /// </summary>
    private static Arm Complete(RunView run, Arm row)
    {
        row = row.Means is null ? row : row with { Means = null };
        var reach = row.Columns.Count > 0 ? run.Started.Scenario.Arms.Count : run.Arms.Count;
        return reach > 0 && run.Setup.FindArm(row.Name) is { } arm && arm < reach ? Over(run.Arms[arm], row) : row;

        static Arm Over(Arm known, Arm row) => row.Columns.Aggregate(known, (arm, cell) => arm.WithColumn(cell.Key, cell.Value));
    }

    /// <summary>Refuses a column that no arm has, as a misspelt one would otherwise leave nothing out.</summary>
    private static void CheckColumns(RunView run, List<Arm> rows, IReadOnlyList<string> texts, string place)
    {
        foreach (var text in texts.Where(text => !rows.Exists(row => row.Name == text) && run.Setup.FindArm(text) is null))
        {
            foreach (var part in text.Split(',', StringSplitOptions.TrimEntries))
            {
                if (part.Split('=', 2, StringSplitOptions.TrimEntries) is [var column, _] && run.Setup.FindArm(part) is null
                    && !run.Scenario.Features.ContainsKey(column) && !rows.Exists(row => row.Name == part)
                    && rows.Concat(run.Arms).All(row => row.Cell(column) is null))
                {
                    throw Refuse.Invalid(
                        place, $"No candidate or arm has a column {Refuse.Quote(column)}.", "Check its spelling, or give it in the rows.");
                }
            }
        }
    }

    private static bool Matches(Arm row, IReadOnlyList<string> texts) => texts.Any(text => text == row.Name
        || text.Split(',', StringSplitOptions.TrimEntries).Any(part => part == row.Name
            || (part.Split('=', 2, StringSplitOptions.TrimEntries) is [var column, var value] && row.Cell(column) == value)));
}
