using System.Diagnostics;
using System.Numerics;

namespace ComoMab.Server;

/// <summary>
/// A run's rewards over time, from its running totals at up to about a hundred rounds. It goes on from where it was
/// last, and crosses a long run by its snapshots, so that it never reads much. It has one owner.
/// </summary>
internal sealed class RewardCurve(RunLoader loader) : IProjection
{
    private const int MostPoints = 100;

    /// <summary>Up to here a fold is quick, and snapshots would give too few points.</summary>
    private const long MostRoundsToFold = 500_000;

    /// <summary>Reaches the next lasting snapshot, which comes at the first chance after each milestone.</summary>
    private const long Leap = SnapshotMark.MostMilestoneRounds * 3 / 2;

    private static readonly TimeSpan s_timeForOneCall = TimeSpan.FromMilliseconds(400);

    private RewardHistory _history = new();
    private FoldedRun? _cursor;
    private long _stride = 1;

    public IReadOnlyList<RunChange> Changes => _history.Changes;

    /// <summary>The points up to the given state, or as far as a short while has taken it.</summary>
    public async Task<IReadOnlyList<RewardPoint>> UpToAsync(FoldedRun current, CancellationToken cancellation)
    {
        var began = Stopwatch.GetTimestamp();
        var rounds = current.Run.Rounds;
        if (_cursor is null || _cursor.Run.EventCount > current.Run.EventCount || _cursor.Run.Started != current.Run.Started)
        {
            _cursor = await SnapshotAsync(current.Id, -1, cancellation);
            _history = new RewardHistory();
            _history.Marks.Add(_history.Now(_cursor.Run));
        }

        _stride = (long)BitOperations.RoundUpToPowerOf2((ulong)(rounds / MostPoints) + 1);
        _stride = rounds > MostRoundsToFold ? Math.Max(_stride, SnapshotMark.MostMilestoneRounds) : _stride;
        _history.Thin(_stride);
        while (IsBehind() && HasTime())
        {
            var from = _cursor.Run.Rounds;
            var leapt = rounds > MostRoundsToFold
                ? await SnapshotAsync(current.Id, Math.Min(rounds, from + Math.Max(Leap, _stride)), cancellation)
                : null;
            var folded = _cursor.Run.EventCount;
            _cursor = leapt?.Run.Rounds > from ? leapt : await loader.CatchUpAsync(_cursor, Marking(), cancellation);
            _history.Credit(_cursor.Run, null);
            Note(_cursor.Run);
            if (_cursor.Run.EventCount == folded)
            {
                break;
            }
        }

        if (!IsBehind())
        {
            _cursor = current with { Projection = new RunProjection(current.State, null) };
            Note(_cursor.Run);
        }

        return Points(_cursor.Run);

        // A live run's reports may be for any round, so none of its events is passed over while a fold is quick.
        bool IsBehind() => current.Run.IsLive && rounds <= MostRoundsToFold
            ? _cursor!.Run.EventCount < current.Run.EventCount
            : rounds - _cursor!.Run.Rounds > _stride;

        bool HasTime() => Stopwatch.GetElapsedTime(began) < s_timeForOneCall;

        Folding Marking() => new()
        {
            Projection = this,
            StopsAt = (run, next) => run.EventCount >= current.Run.EventCount || (next is ActionSelected && IsDue(run) && !HasTime()),
        };
    }

    public void Apply(RunView run, RunEvent happened)
    {
        _history.Credit(run, happened);
        if (happened is ActionSelected)
        {
            Note(run);
        }
    }

    private Task<FoldedRun> SnapshotAsync(string run, long mostRounds, CancellationToken cancellation) =>
        loader.LoadAsync(
            run, new Folding { SnapshotRounds = mostRounds, Tallies = false, StopsAt = (_, _) => true }, cancellation);

    /// <summary>Whether the state is the first of its stride.</summary>
    private bool IsDue(RunView run) => run.Rounds / _stride > _history.Marks[^1].Round / _stride;

    private void Note(RunView run)
    {
        if (IsDue(run))
        {
            _history.Marks.Add(_history.Now(run));
        }
    }

    private List<RewardPoint> Points(RunView run)
    {
        // A last stretch of a few rounds would be all noise, so it joins the one before.
        List<Earned> marks =
            [.. _history.Marks.Where(mark => mark.Round == 0 || 2 * (run.Rounds - mark.Round) > _stride), _history.Now(run)];
        var gaps = Earned.Gaps(marks);
        return run.Rounds == 0 ? [] :
        [
            .. marks.Index().Skip(1).Select(mark => new RewardPoint(
                mark.Item.Round,
                Unless(gaps[mark.Index], mark.Item.MeansSince(marks[mark.Index - 1], run)),
                Unless(gaps[mark.Index], mark.Item.MeansSince(marks[0], run)),
                mark.Item.Levels)),
        ];

        static double?[] Unless(bool[] isGap, double?[] means) => [.. means.Select((mean, j) => isGap[j] ? null : mean)];
    }
}
