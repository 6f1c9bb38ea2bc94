using System.Text;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.FSharp.Core;

namespace ComoMab.Benchmarks;

/// <summary>
/// The life of one run, from a seed: <see cref="MixedTraffic"/> through two writers, with kills, failed writes and steps of the clock. One
/// in three begins under an <see cref="OldRelease"/>. It throws if a receipt is lost, a snapshot and its tail differ from the full fold,
/// a retry gets another decision, the run does not verify, or in <see cref="OldAge"/> its state keeps growing.
/// </summary>
internal sealed class Life(int seed)
{
    private const string Id = "life";
    private const int StepsBetweenChecks = 500;

    private readonly Random _random = new(seed);
    private readonly List<Decision> _decisions = [];
    private readonly List<Receipt> _receipts = [];
    private DateTimeOffset _now = new(2030, 1, 1, 0, 0, 0, TimeSpan.Zero);

    /// <returns>How many decisions were acknowledged.</returns>
    public async Task<int> LiveAsync(int steps, bool growsOld = false)
    {
        await using var store = new InMemoryStore();
        var rules = seed % 3 != 2 ? Rules.Newest : seed % 2 == 0 ? SecondRules.Second : FirstRules.First;
        var traffic = new MixedTraffic(_random, rules);
        MortalProcess[] writers = [new(store, () => _now), new(store, () => _now)];
        await (rules == Rules.Newest
            ? writers[0].Runs.StartAsync(Id, traffic.Scenario, seed: (ulong)seed).UnwrapAsync()
            : BeginEarlierAsync(store, traffic, rules, writers[0].Runs.Live(Id)));
        for (int step = 1, turn = 0; step <= steps; step++)
        {
            _now += traffic.OneIn(150) ? TimeSpan.FromHours(_random.Next(-30, 60)) : TimeSpan.FromSeconds(_random.Next(5));
            turn = traffic.OneIn(20) ? 1 - turn : turn;
            if (traffic.OneIn(100))
            {
                await writers[turn].EndAsync(isKilled: traffic.OneIn(2));
                writers[turn] = new(store, () => _now);
            }

            writers[turn].NextFault = traffic.OneIn(40) ? (MortalProcess.Fault)_random.Next(1, 3) : MortalProcess.Fault.None;
            await StepAsync(traffic, writers[turn].Runs, $"key{step}");
            if (step % StepsBetweenChecks == 0 || step == steps)
            {
                await CheckAsync(store);
            }
        }

        if (growsOld)
        {
            writers[0].NextFault = MortalProcess.Fault.None;
            var age = new OldAge(writers[0].Runs.Live(Id), traffic, () => _now += TimeSpan.FromMinutes(20), () => FoldAsync(store));
            var fault = await age.FaultAsync();
            Require(fault is null, $"{fault}");
            await CheckAsync(store);
        }

        await Task.WhenAll(writers.Select(writer => writer.EndAsync(isKilled: false)));
        return _decisions.Count;
    }

    private void Require(bool holds, string what) =>
        _ = holds ? 0 : throw new InvalidOperationException($"Seed {seed}, after {_decisions.Count} decisions: {what}");

    private static Task<FoldedRun> FoldAsync(InMemoryStore store)
    {
        var snapshots = new SnapshotCache(store, Decider.Default, NullLogger.Instance);
        return new RunLoader(store, Decider.Default, snapshots, TimeProvider.System).LoadAsync(Id, new Folding(), CancellationToken.None);
    }

    /// <summary>Begins under old rules. Today's first request is the retry of the last that they answered.</summary>
    private async Task BeginEarlierAsync(InMemoryStore store, MixedTraffic traffic, Rules rules, LiveRun today)
    {
        using var old = new OldRelease(store, new() { Run = Id, Scenario = traffic.Scenario, Seed = (ulong)seed }, rules, _now);
        SelectAction? answered = null;
        for (var step = _random.Next(20, 400); step > 0; step--)
        {
            _now += TimeSpan.FromSeconds(_random.Next(5));
            var request = traffic.NewRequest($"old{step}", []) with { User = null, Scores = false };
            var receipt = old.Send((Recent(traffic), _random.Next(100)) switch
            {
                (null, _) or (_, < 50) => request,
                (var recent, < 95) => new ObserveRewards { Reports = [traffic.NewReport(recent, isPlain: rules.Format == 1)] },
                (var recent, < 97) => new CancelDecision { Round = recent.Round },
                _ => traffic.NextTurn(),
            }, _now);
            _receipts.AddRange(receipt is null ? [] : [receipt]);
            if (receipt is Decision decision)
            {
                _decisions.Add(decision);
                answered = request;
            }
        }

        await old.StoreAsync();
        Require(await today.DecideAsync(answered!).UnwrapAsync() == _decisions[^1], "a retry across the upgrade got another decision.");
    }

    private Decision? Recent(MixedTraffic traffic) =>
        _decisions.Count == 0 ? null : _decisions[^_random.Next(1, 1 + Math.Min(_decisions.Count, traffic.OneIn(5) ? 200 : 3))];

    private async Task StepAsync(MixedTraffic traffic, RunService runs, string key)
    {
        var run = runs.Live(Id);
        var recent = Recent(traffic);
        await ((recent, _random.Next(200)) switch
        {
            (null, _) or (_, < 95) => DecideAsync(run, traffic.NewRequest(key, recent?.Arms ?? []), traffic.OneIn(10)),
            (_, < 186) => KeepAsync(run.ObserveAllAsync([traffic.NewReport(recent)])),
            (_, < 189) => KeepAsync(run.CancelAsync(recent.Round)),
            (_, < 191) => KeepAsync(run.ChangeArmsAsync(traffic.NextTurn())),
            (_, < 193) => KeepAsync(run.ChangeAsync(traffic.NewSetup())),
            (_, < 195) => KeepAsync(run.PreferAsync(new() { Preference = traffic.NewPreference() })),
            (_, < 198) => run.RecommendAsync(traffic.NewRequest(key, []).Context),
            _ => runs.ExplainAsync(Id, recent.Round).UnwrapAsync(),
        });
    }

    private async Task DecideAsync(LiveRun run, SelectAction request, bool isRepeated)
    {
        var answer = await run.DecideAsync(request);
        answer = answer is { IsError: true, ErrorValue.Kind: RefusalKind.StoreUnavailable } ? await run.DecideAsync(request) : answer;
        if (answer.IsOk)
        {
            Require(!isRepeated || await run.DecideAsync(request).UnwrapAsync() == answer.ResultValue, "a retry got another decision.");
            _decisions.Add(answer.ResultValue);
            _receipts.Add(answer.ResultValue);
        }
    }

    private async Task KeepAsync(Task<FSharpResult<Receipt, Refusal>> write) =>
        _receipts.AddRange(await write is { IsOk: true, ResultValue: var receipt } ? [receipt] : []);

    private async Task CheckAsync(InMemoryStore store)
    {
        await using var resuming = new MortalProcess(store, () => _now).Runs;
        await using var folding = new MortalProcess(store, () => _now) { FoldsAll = true }.Runs;
        using var export = new MemoryStream();
        await folding.ExportAsync(Id, export).UnwrapAsync();
        var lines = Encoding.UTF8.GetString(export.ToArray()).Split('\n');
        var verification = await folding.VerifyAsync(Id).UnwrapAsync();
        Require(_receipts.TrueForAll(receipt => lines[receipt.Position].Contains(receipt.Hash, StringComparison.Ordinal)),
            "a receipt is lost.");
        Require(verification is { Ok: true, DecisionsChecked: true }, $"position {verification.FirstBadPosition}: {verification.Reason}");
        Require(await resuming.ReplayAsync(Id).UnwrapAsync() == await folding.ReplayAsync(Id).UnwrapAsync(),
            "a snapshot differs from the fold.");
    }
}
