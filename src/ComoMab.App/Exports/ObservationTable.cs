namespace ComoMab.App;

/// <summary>What a table must know of later events: corrected values, cancelled decisions, and the columns that they need.</summary>
internal sealed class Revisions : IProjection
{
    public Dictionary<(long Round, int Arm, int Objective), double> Corrected { get; } = [];

    public HashSet<long> Cancelled { get; } = [];

    public DecisionColumns Columns { get; } = new();

    public void Apply(RunView run, RunEvent happened)
    {
        if (happened is ActionSelected selected)
        {
            Columns.Meet(selected, run.Scenario);
        }
        else if (happened is DecisionCancelled cancelled)
        {
            Cancelled.Add(cancelled.Round);
        }
        else if (happened is RewardsCorrected corrected)
        {
            foreach (var (cell, value) in corrected.Rewards.Index().Where(each => !double.IsNaN(each.Item)))
            {
                Corrected[(corrected.Round, corrected.Arms[cell / run.Objectives.Count], cell % run.Objectives.Count)] = value;
            }
        }
    }
}

/// <summary>
/// Writes a row for each report of an arm, with its values as they were last corrected and with what its decision records. Values
/// that count as their default get rows of their own, when their wait ends or else at the end.
/// </summary>
internal sealed class ObservationTable(IRowWriter table, Revisions revisions, bool hasDefaults) : IProjection
{
    private long _rows;
    private long _leftOut;

    public Exported Written => new() { Rows = _rows, DefaultsLeftOut = _leftOut };

    public static List<WrittenColumn> ColumnsOf(Scenario scenario, DecisionColumns further)
    {
        List<WrittenColumn> columns =
            [new("round", ColumnKind.Whole), new("arm", ColumnKind.Text), .. scenario.Objectives.Select(
                o => new WrittenColumn(o.Name, ColumnKind.Number))];
        foreach (var (name, kind) in scenario.Context)
        {
            var isTaken = columns.Exists(column => Labels.SameColumn(column.Name, name));
            columns.Add(new(isTaken ? $"context.{name}" : name, kind == FeatureKind.Number ? ColumnKind.Number : ColumnKind.Text));
        }

        foreach (var column in further.All)
        {
            var isTaken = columns.Exists(other => Labels.SameColumn(other.Name, column.Name));
            columns.Add(isTaken ? column with { Name = $"decision.{column.Name}" } : column);
        }

        return columns;
    }

    public void Apply(RunView run, RunEvent happened)
    {
        if (happened is ArmsObserved observed)
        {
            Write(run, run.Ledger.Find(observed.Round)!.Selected, observed.ArmList.Span, observed.RewardList.Span);
        }
        else if (happened is RoundsExpired expired)
        {
            Expire(run, expired);
        }
    }

    /// <summary>Adds the defaults that count for decisions which still wait.</summary>
    public void AddOpenDecisions(RunView run)
    {
        foreach (var entry in run.Scenario.Feedback.Default is null ? [] : run.Ledger.Pending)
        {
            AddDefaults(run, entry, run.CountedAs(entry));
        }
    }

    private void Expire(RunView run, RoundsExpired expired)
    {
        var objectives = expired.Objectives.Count > 0 ? expired.Objectives : [.. Enumerable.Range(0, run.Objectives.Count)];
        var bits = objectives.Sum(j => 1 << j);
        var next = objectives.Min(j => run.Marks[j].ExpiredThrough) + 1;
        while (run.Scenario.Feedback.Default is { } defaults
            && run.Ledger.FirstPendingFrom(next) is var (round, _) && round <= expired.ThroughRound)
        {
            var entry = run.Ledger.Find(round)!;
            AddDefaults(run, entry, entry.Expire(bits, run.Objectives.Count, defaults).Rewards);
            next = round + 1;
        }
    }

    /// <summary>Writes, or only counts, the cells that the entry has no value for, and that now count as one.</summary>
    private void AddDefaults(RunView run, LedgerEntry entry, double[] counted)
    {
        double[] added = revisions.Cancelled.Contains(entry.Round)
            ? []
            : [.. counted.Select((value, cell) => double.IsNaN(entry.RewardOf(cell)) ? value : double.NaN)];
        _leftOut += hasDefaults ? 0 : added.Count(value => !double.IsNaN(value));
        foreach (var (slot, values) in hasDefaults ? added.Chunk(run.Objectives.Count).Index() : [])
        {
            if (!Array.TrueForAll(values, double.IsNaN))
            {
                Write(run, entry.Selected, [entry.Arms[slot]], values);
            }
        }
    }

    private void Write(RunView run, ActionSelected decision, ReadOnlySpan<int> arms, ReadOnlySpan<double> rewards)
    {
        var round = decision.Round;
        var context = decision.Context;
        var count = run.Objectives.Count;
        for (var slot = 0; slot < arms.Length && !revisions.Cancelled.Contains(round); slot++, _rows++)
        {
            table.Number(round);
            table.Text(run.Arms[arms[slot]].Name);
            for (var j = 0; j < count; j++)
            {
                var value = rewards[(slot * count) + j];
                table.Number(double.IsNaN(value) ? null : revisions.Corrected.GetValueOrDefault((round, arms[slot], j), value));
            }

            foreach (var (part, (_, kind)) in run.Scenario.Context.Count > 0 ? run.Scenario.Context.Index() : [])
            {
                if (kind == FeatureKind.Number)
                {
                    table.Number(context.At(part).Number);
                }
                else
                {
                    table.Text(context.At(part).IsMissing ? null : context.At(part).ToString());
                }
            }

            revisions.Columns.Write(table, decision, arms[slot]);
            table.EndRow();
        }
    }
}
