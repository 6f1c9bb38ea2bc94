namespace ComoMab.Benchmarks;

/// <summary>
/// The end of a <see cref="Life"/>, in which what is enabled and open stays as much as it is. So its state must stop growing: it forgets
/// old decisions, and keeps little of a retired arm.
/// </summary>
/// <param name="run">The run.</param>
/// <param name="traffic">Its traffic.</param>
/// <param name="passTime">Moves the clock on, so that a day passes within some thousand rounds.</param>
/// <param name="fold">Loads the run as it is stored.</param>
internal sealed class OldAge(LiveRun run, MixedTraffic traffic, Action passTime, Func<Task<FoldedRun>> fold)
{
    private const int Batch = 25, Turns = 100, MostBytesForRetiredArm = 1_000;

    /// <summary>More than the longest wait and a batch.</summary>
    private const int SlackRounds = 500;

    private int _keys;

    /// <returns>What is wrong; null if nothing is.</returns>
    public async Task<string?> FaultAsync()
    {
        // The first turns fill the room that retired arms have.
        await TurnOverAsync();
        for (var made = 0; made < Limits.RememberedRounds + (2 * SlackRounds); made += Batch)
        {
            await PlayAsync(Batch);
        }

        var before = (await fold()).Run;
        await TurnOverAsync();
        var after = (await fold()).Run;
        var allowed = (1.1 * SizeOf(before)) + (MostBytesForRetiredArm * 3 * Turns);
        return after.Rounds < Limits.RememberedRounds + SlackRounds ? $"only {after.Rounds} rounds were decided."
            : after.Rounds - after.Ledger.OldestRound > Limits.RememberedRounds + SlackRounds
                ? $"round {after.Ledger.OldestRound} is still remembered in round {after.Rounds}."
            : SizeOf(after) > allowed ? $"{Turns} turns grew the state from {SizeOf(before)} to {SizeOf(after)} bytes."
            : null;
    }

    /// <summary>
    /// The bytes of a state without its decisions. A model that knows arms by name is left out too: it fills a table of a fixed size.
    /// </summary>
    private static long SizeOf(RunView run) =>
        SnapshotWriter.SizeOf(((Workspace)run).Write) - SnapshotWriter.SizeOf(((Ledger)run.Ledger).Write)
        - (run.Setup.LearnsFeatures ? SnapshotWriter.SizeOf(run.Learner.Write) : 0);

    private async Task TurnOverAsync()
    {
        for (var turn = 0; turn < Turns; turn++)
        {
            await run.ChangeArmsAsync(traffic.NextTurn());
            await PlayAsync(5);
        }
    }

    private async Task PlayAsync(int count)
    {
        passTime();
        var answers = await Task.WhenAll(Enumerable.Range(0, count).Select(_ => run.DecideAsync(traffic.NewRequest($"late{_keys++}", []))));
        var decisions = answers.Where(answer => answer.IsOk).Select(answer => answer.ResultValue);
        await Task.WhenAll(decisions.Select(decision => run.ObserveAllAsync([traffic.NewReport(decision)])));
    }
}
