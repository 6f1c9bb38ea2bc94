using FsCheck;
using FsCheck.Fluent;

namespace ComoMab.Tests;

public enum MoveKind
{
    Decide,
    Report,
    DecideRestricted,
    DecideMany,
    ReportBatch,
    Correct,
    Cancel,
    Disable,
    Enable,
    Add,
    Update,
    Prefer,
    ChangePolicy,
    ChangeActions,
    ChangeFeedback,
    ChangeRange,
    Upgrade,
    Close,
}

/// <summary>
/// One command, told relative to the run that it meets, so that it stays meaningful when others before it are shrunk away.
/// </summary>
public sealed record Move(MoveKind Kind, int A, int B, int Pause)
{
    /// <summary>Mostly up to a second passes. Now and then the clock is a little behind, or jumps a day.</summary>
    public TimeSpan Elapsed => Pause switch
    {
        39 => TimeSpan.FromDays(1),
        38 => TimeSpan.FromDays(-1),
        37 => TimeSpan.FromSeconds(-2),
        _ => TimeSpan.FromMilliseconds(30 * Pause),
    };

    /// <param name="script">The run's scenario.</param>
    /// <param name="run">The run so far.</param>
    /// <param name="key">A key that no other move has.</param>
    public RunCommand CommandOn(Script script, RunView run, string key)
    {
        var (arm, keyIfAny) = (run.Arms[A % run.Arms.Count].Name, B % 3 > 0 ? key : null);
        string[] selection = B % 4 == 0 ? [$"slot={A % 3}"] : [arm];
        var request = new SelectAction
        {
            Key = keyIfAny,
            Context = run.Scenario.Context.Count > 0 && A > 0
                ? new Dictionary<string, ContextValue> { ["size"] = A / 3.0, ["é"] = $"\"{B % 3}" } : [],
        };
        return Kind switch
        {
            MoveKind.Decide => request,
            MoveKind.DecideRestricted => (B % 5) switch
            {
                0 or 1 => request with { Without = selection },
                2 => request with { With = [arm] },
                3 => request with { Only = [$"user={A % 2}", "a,b,f"] },
                _ => request with { With = [arm], Without = [$"price={1 + (B % 4)}"] },
            },
            MoveKind.DecideMany =>
                new SelectActions { Requests = [.. Enumerable.Range(0, 2 + (A % 3)).Select(n => request with { Key = $"{key}/{n}" })] },
            MoveKind.Report => new ObserveRewards { Reports = [ReportOn(run, A % 4)] },
            MoveKind.ReportBatch =>
                new ObserveRewards { Reports = [ReportOn(run, A % 8), ReportOn(run, 1), ReportOn(run, 0)], SkipBad = B > 2 },
            MoveKind.Correct => new ObserveRewards { Reports = [CorrectionOn(run) with { CorrectionKey = keyIfAny }] },
            MoveKind.Cancel => new CancelDecision { Round = run.Rounds - (A % 3) },
            MoveKind.Disable => new ChangeArms { Disable = selection, Key = keyIfAny },
            MoveKind.Enable => new ChangeArms { Enable = selection, Key = keyIfAny, By = "ops" },
            MoveKind.Add => new ChangeArms { Add = [Script.ArmLike(A, $"<new, {A % 5}>")], Key = keyIfAny },
            MoveKind.Update => new ChangeArms
            {
                Update = [new Arm { Name = arm }.WithColumn("slot", $"{B % 3}").WithColumn("note", B % 2 == 0 ? "" : "n")],
                Key = keyIfAny,
            },
            MoveKind.Prefer => new ChangePreference { Preference = script.PreferenceOf(A), Key = keyIfAny },
            MoveKind.ChangePolicy =>
                new ChangeSetup { Policy = Script.PolicyOf(A, B % 2 == 1), Sampling = (Sampling)(B % 3), Key = keyIfAny },
            MoveKind.ChangeActions => new ChangeSetup { Actions = Script.ActionsOf(A), Key = keyIfAny },
            MoveKind.ChangeFeedback => new ChangeSetup { Feedback = script.FeedbackOf(A), EndHoldout = B == 7, Key = keyIfAny },
            MoveKind.ChangeRange =>
                new ChangeSetup { Objectives = [new() { Name = "x", Low = -(B % 2), High = 3 + (A % 6) }], Key = keyIfAny },
            MoveKind.Upgrade => new ChangeSetup { Upgrade = true, Key = keyIfAny },
            _ => A == 0 ? new CloseRun() : request,
        };
    }

    private RewardReport ReportOn(RunView run, int age)
    {
        var round = run.Rounds - age;
        return ReportOf(run, round, (cell, j) => (B + cell) % 5 == 4 ? null : ((round + cell) % 5) + (j == 2 ? 0.5 : 0));
    }

    private RewardReport CorrectionOn(RunView run)
    {
        var entry = run.Ledger.Find(run.Rounds - (A % 6));
        var report = ReportOf(run, entry?.Round ?? 0, (cell, _) => entry?.IsReported(cell) == true || B == 0 ? B % 4 : null);
        return report with { Correct = true };
    }

    private static RewardReport ReportOf(RunView run, long round, Func<int, int, double?> valueOf) => new()
    {
        Round = round,
        Rewards =
        [
            .. (run.Ledger.Find(round)?.Arms ?? new([0])).Select((arm, slot) => new Reward
            {
                Arm = run.Arms[arm].Name,
                Values = [.. run.Objectives.Select((_, j) => valueOf((slot * run.Objectives.Count) + j, j))],
            }),
        ],
    };
}

/// <summary>A sequence of commands. It shrinks by dropping periods of them, and then by making each plainer.</summary>
public sealed record Moves(IReadOnlyList<Move> All)
{
    public static Arbitrary<Moves> Arbitrary() => Arb.From(
        from length in Gen.Choose(1, 120)
        from moves in (
            from kind in Gen.OneOf(Gen.Elements(Enum.GetValues<MoveKind>()[..6]), Gen.Elements(Enum.GetValues<MoveKind>()))
            from numbers in Gen.Choose(0, 11).Two()
            from pause in Gen.Choose(0, 39)
            select new Move(kind, numbers.Item1, numbers.Item2, pause)).ListOf(length)
        select new Moves(moves),
        moves => moves.Simpler());

    public override string ToString() => string.Join(", ", All.Select(move => $"{move.Kind}({move.A}, {move.B}, {move.Pause})"));

    private IEnumerable<Moves> Simpler()
    {
        for (var length = All.Count / 2; length > 0; length /= 2)
        {
            for (var from = 0; from < All.Count; from += length)
            {
                yield return new Moves([.. All.Take(from), .. All.Skip(from + length)]);
            }
        }

        foreach (var (at, move) in All.Index())
        {
            foreach (var n in Shrinks.Lowered([move.A, move.B, move.Pause]))
            {
                yield return new Moves([.. All.Select((other, index) => index == at ? new Move(move.Kind, n[0], n[1], n[2]) : other)]);
            }
        }
    }
}
