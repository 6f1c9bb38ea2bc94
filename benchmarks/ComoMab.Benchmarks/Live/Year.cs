using System.Diagnostics;
using System.Globalization;

namespace ComoMab.App.Trials;

/// <summary>
/// A seeded shop, day after day. It shows a few of 20 items under a budget in cents, and replaces two items daily. Clicks and sales
/// come late, twice, corrected or never. Reports fail for a day, the service restarts, the clock is a year off, and the set-up changes.
/// </summary>
internal sealed class Year(int decisionsADay, int seed) : TimeProvider
{
    private const string Id = "year";
    private const int Items = 20;

    private readonly Random _random = new(seed);
    private readonly List<(double Rate, int Cents)> _items = [];
    private readonly PriorityQueue<RewardReport, DateTimeOffset> _reports = new();
    private DateTimeOffset _now = new(2030, 1, 1, 0, 0, 0, TimeSpan.Zero);
    private TimeSpan _clockError;

    /// <summary>For each day, the microseconds of all its calls for each decision.</summary>
    public List<double> Costs { get; } = [];

    public override DateTimeOffset GetUtcNow() => _now + _clockError;

    public async Task<(Projections.RunSummary Summary, Projections.Verification Verification)> PlayAsync(int days, string policy)
    {
        var scenario = new Scenario
        {
            Objectives = [new() { Name = "click" }, new() { Name = "sales", High = 50, OutOfRange = OutOfRange.Clamp }],
            Arms = [.. Enumerable.Range(0, Items).Select(_ => NewItem())],
            Actions = Basket(60),
            Policy = new() { Name = policy, HalfLife = 30.0 * decisionsADay },
            Feedback = Waits(days: 3),
        };
        await using var store = new InMemoryStore();
        var runs = new RunService(store, clock: this);
        var run = await runs.StartAsync(Id, scenario, (ulong)seed).UnwrapAsync();
        for (var day = 0; day < days; day++)
        {
            var began = Stopwatch.GetTimestamp();
            if (day % 9 == 8)
            {
                await runs.DisposeAsync();
                runs = new RunService(store, clock: this);
                run = await runs.StartAsync(Id, scenario).UnwrapAsync();
            }

            await ChangeAsync(run, day, policy);
            for (var turn = 0; turn < decisionsADay; turn++)
            {
                _now += TimeSpan.FromDays(1.0 / decisionsADay);
                _clockError = day % 40 == 5 && turn == 3 ? TimeSpan.FromDays(day % 80 == 5 ? 365 : -365) : TimeSpan.Zero;
                Show(await run.DecideAsync($"{day}/{turn}").UnwrapAsync(), isOutage: day % 31 == 10);
                if (turn % 5 == 0 && Due().ToList() is [_, ..] due)
                {
                    await run.ObserveAsync(new() { Reports = [.. due], SkipBad = true }).UnwrapAsync();
                }
            }

            Costs.Add(Stopwatch.GetElapsedTime(began).TotalMicroseconds / decisionsADay);
        }

        await using (runs)
        {
            return (await run.SummariseAsync().UnwrapAsync(), await runs.VerifyAsync(Id).UnwrapAsync());
        }
    }

    private static ChooseActions Basket(decimal budget) => new() { MaxCount = 3, Budgets = [new() { Column = "price", Max = budget }] };

    private static Feedback Waits(int days) =>
        new() { Waits = [new() { Time = TimeSpan.FromHours(1) }, new() { Time = TimeSpan.FromDays(days) }], Default = [0, 0] };

    private Arm NewItem()
    {
        _items.Add((0.02 + (0.2 * _random.NextDouble()), _random.Next(500, 4_000)));
        return new Arm { Name = $"{_items.Count - 1}" }.WithColumn("price", FormattableString.Invariant($"{_items[^1].Cents / 100m}"));
    }

    private async Task ChangeAsync(LiveRun run, int day, string policy)
    {
        var turnover = new ChangeArms { Disable = [$"{2 * day}", $"{(2 * day) + 1}"], Add = [NewItem(), NewItem()], Key = $"items {day}" };
        await run.ChangeArmsAsync(turnover).UnwrapAsync();
        await run.ChangeArmsAsync(turnover).UnwrapAsync();
        if (day % 13 == 12)
        {
            var other = day / 13 % 2 == 0;
            await run.ChangeAsync(new ChangeSetup
            {
                Actions = Basket(other ? 55 : 60),
                Feedback = Waits(other ? 2 : 3),
                Policy = new() { Name = policy, HalfLife = (other ? 20.0 : 30.0) * decisionsADay },
                Objectives = [new() { Name = "sales", High = 50 + day }],
            }).UnwrapAsync();
        }
    }

    private void Show(Decision decision, bool isOutage)
    {
        foreach (var arm in decision.Arms)
        {
            var (rate, cents) = _items[int.Parse(arm, CultureInfo.InvariantCulture)];
            if (_random.NextDouble() < rate && !isOutage && _random.Next(50) > 0)
            {
                var sold = TimeSpan.FromHours(80 * _random.NextDouble());
                var sale = Report(null, cents / 100.0 * _random.Next(1, 4));
                _reports.Enqueue(Report(1, null), _now.AddMinutes(70 * _random.NextDouble()));
                _reports.Enqueue(sale, _now + sold);
                _reports.Enqueue(_random.Next(3) > 0 ? sale : Report(null, 0) with { Correct = true }, _now + sold + TimeSpan.FromHours(2));
            }

            RewardReport Report(params double?[] values) => new() { Key = decision.Key, Rewards = [new() { Arm = arm, Values = values }] };
        }
    }

    private IEnumerable<RewardReport> Due()
    {
        while (_reports.TryPeek(out _, out var due) && due <= _now)
        {
            yield return _reports.Dequeue();
        }
    }
}
