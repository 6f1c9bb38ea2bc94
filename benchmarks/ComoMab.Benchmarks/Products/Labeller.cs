namespace ComoMab.Benchmarks;

/// <summary>A table of labelled rows, played with an arm for each label and a reward of 1 for the right one.</summary>
internal sealed class Labeller : Product
{
    /// <param name="seed">The seed of the run and of the rows' order.</param>
    /// <param name="context">The table's columns but the label.</param>
    /// <param name="labels">All its labels.</param>
    public Labeller(int seed, IReadOnlyDictionary<string, FeatureKind> context, IEnumerable<string> labels)
        : base(seed) => Start(new Scenario
        {
            Objectives = [new() { Name = "right" }],
            Arms = [.. labels.Distinct().Select(name => new Arm { Name = name })],
            Actions = ChooseActions.Exactly(1),
            Context = context,
        });

    /// <returns>The mistakes on so many of the rows, in a random order and each once.</returns>
    public int Play(IEnumerable<LabelledRow> table, int count)
    {
        LabelledRow[] rows = [.. table];
        Random.Shuffle(rows);
        return rows.Take(count).Count(row => !IsRight(row));
    }

    /// <summary>Decides on a row, and reports.</summary>
    public bool IsRight(LabelledRow row)
    {
        var isRight = false;
        Play([new SelectAction { Context = row.Context }], (_, round, arms) =>
        {
            isRight = arms[0] == row.Label;
            return new RewardReport { Round = round, Rewards = [Reward.Of(arms[0], isRight ? 1 : 0)] };
        });
        return isRight;
    }
}

internal sealed record LabelledRow(string Label, IReadOnlyDictionary<string, ContextValue> Context);
