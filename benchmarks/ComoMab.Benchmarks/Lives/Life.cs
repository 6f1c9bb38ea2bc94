using System.Text;
using Microsoft.FSharp.Core;

namespace ComoMab.Benchmarks;

/// <summary>
/// The life of one run, from a seed: <see cref="MixedTraffic"/> through two writers, with kills, failed writes and steps of the clock. It
/// throws if a receipt is lost, a snapshot and its tail differ from the full fold, a retry gets another decision, or the run does not
/// verify.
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
    public async Task<int> LiveAsync(int steps)
    {
        await using var store = new InMemoryStore();
        var traffic = new MixedTraffic(_random);
        MortalProcess[] writers = [new(store, () => _now), new(store, () => _now)];
        await writers[0].Runs.StartAsync(Id, traffic.Scenario, seed: (ulong)seed).UnwrapAsync();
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

        await Task.WhenAll(writers.Select(writer => writer.EndAsync(isKilled: false)));
        return _decisions.Count;
    }

    private void Require(bool holds, string what) =>
        _ = holds ? 0 : throw new InvalidOperationException($"Seed {seed}, after {_decisions.Count} decisions: {what}");

    private async Task StepAsync(MixedTraffic traffic, RunService runs, string key)
    {
        var run = runs.Live(Id);
        var recent = _decisions.Count == 0
            ? null
            : _decisions[^_random.Next(1, 1 + Math.Min(_decisions.Count, traffic.OneIn(5) ? 200 : 3))];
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
