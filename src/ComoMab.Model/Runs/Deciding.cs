namespace ComoMab.Model;

/// <summary>Decides what becomes of a request for a live run's next action.</summary>
internal static class Deciding
{
    public static void CheckCount(int count)
    {
        if (count is < 1 or > Limits.DecisionsAtOnce)
        {
            throw Refuse.As(
                count < 1 ? RefusalKind.Invalid : RefusalKind.TooLarge,
                "decisions",
                $"There are {Refuse.Count(count)} requests.",
                $"Ask for 1 to {Refuse.Count(Limits.DecisionsAtOnce)} decisions at once.");
        }
    }

    /// <summary>The requests of a list, unless its key was used for a longer or a shorter one.</summary>
    public static IReadOnlyList<SelectAction> RequestsOf(RunView run, SelectActions list)
    {
        if (list.ListKey is not var (key, first))
        {
            return list.Requests;
        }

        var areKnown = list.Requests.Where((request, index) => request.Key == KeyAt(index))
            .Select(request => run.Ledger.Find(request.Key!) is not null).Distinct().ToList();
        return areKnown.Count < 2 && run.Ledger.Find(KeyAt(list.Requests.Count)) is null ? list.Requests : throw Refuse.As(
            RefusalKind.KeyReused,
            $"key {Refuse.Quote(key)}",
            "It was used for a list of another length.",
            "Repeat that request as it was, or use a new key.").At(new Location { Key = key });

        string KeyAt(int index) => FormattableString.Invariant($"{key}/{first + index}");
    }

    /// <summary>The decision that this request has had already, whatever happened since; null if its key is new or it has none.</summary>
    public static LedgerEntry? Earlier(RunView run, SelectAction command)
    {
        Changes.CheckKey(command.Key);
        if (command.Key is not { } key || run.Ledger.Find(key) is not { } earlier)
        {
            return null;
        }

        var asked = earlier.Selected.Restriction;
        var difference = !IsSame(asked.Without, command.Without, "without") ? "left out other arms"
            : !IsSame(asked.Only, command.Only, "only") || !IsSame(asked.With, command.With, "with") ? "asked for other arms"
            : !earlier.Selected.Context.Equals(ContextOf(run, command)) ? "had another context"
            : null;
        return difference is null ? earlier : throw Refuse.As(
            RefusalKind.KeyReused,
            $"key {Refuse.Quote(key)}",
            $"It was used for round {earlier.Round}, which {difference}.",
            "Repeat that request as it was, or use a new key.").At(new Location { Key = key });

        // The same texts, or texts that mean the same among the arms that the run had then.
        bool IsSame(Selected was, IReadOnlyList<string> texts, string place) =>
            (was.Arms.Count == 0 && ArmNames.AreAlike(was.Texts, texts))
            || ArmNames.Resolve(run.Setup, texts, place).Where(arm => arm < earlier.ArmCount).SequenceEqual(
                was.Texts.Count == 0 ? was.Arms : ArmNames.Resolve(run.Setup, was.Texts, place).Where(arm => arm < earlier.ArmCount));
    }

    public static ActionSelected Select(RoundScratch scratch, RunView run, SelectAction command, DateTimeOffset? time)
    {
        Changes.RequireOpen(run);
        var request =
            new Request(RestrictionOf(run.Setup, command.Without, command.Only, command.With), ContextOf(run, command), command.Key, time);
        return scratch.SelectorFor(run).Select(run, request);
    }

    /// <summary>What a request's texts mean. </summary>
    public static Restriction RestrictionOf(
        Setup setup, IReadOnlyList<string> without, IReadOnlyList<string> only, IReadOnlyList<string> with) =>
        without.Count + only.Count + with.Count == 0 ? Restriction.None : new Restriction
        {
            Without = setup.Rules.Without(setup, without),
            Only = ArmNames.ForDecision(setup, only, "only"),
            With = ArmNames.ForDecision(setup, with, "with"),
        };

    private static RequestContext ContextOf(RunView run, SelectAction command) =>
        command.Context.Count == 0 ? RequestContext.Empty : ContextRules.Resolve(run.Scenario.Context, command.Context);
}
