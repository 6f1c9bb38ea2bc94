using System.Security.Cryptography;
using System.Text;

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
        var hasRows = earlier.Selected.Candidates.Count > 0;
        command = hasRows || command.Candidates.Count == 0 ? command : WithCandidatesAsOnly(run, command);
        var difference = hasRows && (command.Candidates.Count == 0 || !IsSameOffer(run, earlier, command)) ? "had other candidates"
            : !earlier.Selected.Baseline.SequenceEqual(command.Baseline) ? "had another baseline"
            : earlier.Selected.User != UserOf(run, command) ? "had another user"
            : earlier.Selected.Scores != command.Scores ? "asked for other scores"
            : !earlier.Selected.Context.Equals(ContextOf(run, command)) ? "had another context"
            : hasRows ? null
            : !IsSame(asked.Without, command.Without, "without") ? "left out other arms"
            : !IsSame(asked.Only, command.Only, "only") || !IsSame(asked.With, command.With, "with") ? "asked for other arms"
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

    /// <summary>A command's request, checked against the run.</summary>
    public static Request RequestOf(RunView run, SelectAction command, DateTimeOffset? time)
    {
        Changes.RequireOpen(run);
        var hasRows = command.Candidates.Count > 0 && !CandidateRules.AreKnownNames(run, command.Candidates);
        command = hasRows || command.Candidates.Count == 0 ? command : WithCandidatesAsOnly(run, command);
        var context = ContextOf(run, command);
        for (var part = 0; part < context.PartCount && context.ListLength > 0; part++)
        {
            CandidateRules.CheckLengths(
                run, [context.At(part)], part, isFeature: false, $"context, {Refuse.Quote(run.Scenario.Context.Keys.ElementAt(part))}");
        }

        var arms = hasRows ? Restriction.None : RestrictionOf(run.Setup, command.Without, command.Only, command.With);
        return new Request(arms, context, command.Key, time)
        {
            Candidates = hasRows ? CandidateRules.Resolve(run, command) : ValueList<Arm>.Empty,
            Baseline = command.Baseline,
            User = UserOf(run, command),
            Scores = command.Scores,
        };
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

    /// <summary>Candidates that are names of the run's arms only narrow the choice.</summary>
    private static SelectAction WithCandidatesAsOnly(RunView run, SelectAction command)
    {
        var names = command.Candidates.Select(row => row.Name).ToList();
        if (names.CountBy(name => name).FirstOrDefault(name => name.Value > 1).Key is { } repeated)
        {
            throw Refuse.Invalid($"candidates, arm {Refuse.Quote(repeated)}", "The name is repeated.", "Offer each arm once.");
        }

        names = command.Only.Count == 0
            ? names
            : [.. names.Intersect(run.Setup.NamesOf(ArmNames.Resolve(run.Setup, command.Only, "only")))];
        return names.Count > 0 ? command with { Candidates = [], Only = names }
            : throw Refuse.As(RefusalKind.NoAction, "only", "It allows none of the candidates.", "Allow some of them.");
    }

    /// <summary>Whether a retry brings the same candidates, as they resolve now or as they were given.</summary>
    private static bool IsSameOffer(RunView run, LedgerEntry earlier, SelectAction command) =>
        earlier.CandidatesHash == Arm.HashOf(command.Candidates)
            || earlier.CandidatesHash == Arm.HashOf(CandidateRules.Resolve(run, command));

    /// <summary>Half of the SHA-256 of the run's seed, its ID and the user's. So no two runs know a user by the same hash.</summary>
    private static string? UserOf(RunView run, SelectAction command)
    {
        if (command.User is not { } user)
        {
            return command.UserHash;
        }

        // The refusal does not repeat the ID, which would put it in logs.
        return user.Length is < 1 or > Limits.NameLength
            ? throw Refuse.Invalid(
                "user", $"It does not have from 1 to {Limits.NameLength} characters.", "Give such an ID, or leave it out.")
            : Convert.ToHexStringLower(
                SHA256.HashData(Encoding.UTF8.GetBytes(FormattableString.Invariant($"{run.Started.Seed}/{run.Started.Run}/{user}"))), 0,
                    16);
    }

    private static RequestContext ContextOf(RunView run, SelectAction command) =>
        command.Context.Count == 0 ? RequestContext.Empty : ContextRules.Resolve(run.Scenario.Context, command.Context);
}
