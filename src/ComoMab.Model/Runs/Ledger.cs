using System.Collections.Immutable;

namespace ComoMab.Model;

/// <summary>The decisions that wait for rewards, and the settled ones that a retry may still ask about.</summary>
/// <param name="remembers">False for a simulation, which never retries.</param>
internal sealed class Ledger(bool remembers)
{
    private ImmutableSortedDictionary<long, LedgerEntry> _pending = ImmutableSortedDictionary<long, LedgerEntry>.Empty;
    private ImmutableSortedDictionary<long, LedgerEntry> _settled = ImmutableSortedDictionary<long, LedgerEntry>.Empty;
    private ImmutableQueue<LedgerEntry> _toForget = [];
    private ImmutableDictionary<string, long> _roundOfKey = ImmutableDictionary<string, long>.Empty;
    private LedgerEntry? _oldest;

    // What had settled when the run's snapshot was taken, and how much of that has been forgotten since.
    private SettledArchive _archive = SettledArchive.Empty;
    private int _forgottenInArchive;

    // A simulation mostly settles each decision before the next, so its latest stays out of the collections.
    private ActionSelected? _latest;
    private long _latestPosition;

    public int PendingCount => _pending.Count + (_latest is null ? 0 : 1);

    public ActionSelected? OldestPending => _oldest?.Selected ?? _latest;

    /// <summary>The pending decisions, oldest first.</summary>
    public IEnumerable<LedgerEntry> Pending =>
        _latest is null ? _pending.Values : _pending.Values.Append(new LedgerEntry(_latest, _latestPosition));

    /// <summary>The remembered decisions, in the order in which they settled.</summary>
    public IEnumerable<LedgerEntry> Settled => _archive.From(_forgottenInArchive).Concat(_toForget);

    public static RefusalException Broken(string problem) =>
        Refuse.As(RefusalKind.BadHistory, "event", problem, "Restore the run from a backup or an export.");

    public Ledger Fork() => (Ledger)MemberwiseClone();

    public LedgerEntry? Find(long round) =>
        _latest?.Round == round ? new LedgerEntry(_latest, _latestPosition)
        : _pending.GetValueOrDefault(round) ?? _settled.GetValueOrDefault(round)
            ?? _archive.Find(round, _forgottenInArchive);

    public LedgerEntry? Find(string key) =>
        _roundOfKey.TryGetValue(key, out var round) ? Find(round) : _archive.Find(key, _forgottenInArchive);

    /// <summary>Fills an empty ledger with what <see cref="Pending"/> and <see cref="Settled"/> gave.</summary>
    public void Restore(List<LedgerEntry> pending, SettledArchive settled)
    {
        _archive = settled;
        foreach (var entry in pending)
        {
            Admit(entry);
        }
    }

    public void Open(ActionSelected selected, long position)
    {
        if (!remembers)
        {
            ShelveLatest();
            (_latest, _latestPosition) = (selected, position);
            return;
        }

        var oldestRemembered = selected.Round - Limits.RememberedRounds;
        while (_forgottenInArchive < _archive.Count && _archive.SettledInRound(_forgottenInArchive) < oldestRemembered)
        {
            _forgottenInArchive++;
        }

        if (_forgottenInArchive == _archive.Count)
        {
            (_archive, _forgottenInArchive) = (SettledArchive.Empty, 0);
        }

        while (!_toForget.IsEmpty && _toForget.Peek().SettledInRound < oldestRemembered)
        {
            _toForget = _toForget.Dequeue(out var forgotten);
            _settled = _settled.Remove(forgotten.Selected.Round);
            _roundOfKey = forgotten.Selected.Key is { } old ? _roundOfKey.Remove(old) : _roundOfKey;
        }

        Admit(new LedgerEntry(selected, position));
    }

    /// <summary>Adds rewards to their decision, and gives it with all that is now known of its rewards.</summary>
    public ActionSelected Record(ArmsObserved observed, long position, long rounds, out ReadOnlySpan<double> known)
    {
        if (_latest is { } latest && latest.Round == observed.Round && latest.Action.Arms.Equals(observed.ArmList))
        {
            _latest = null;
            known = observed.RewardList.Span;
            return latest;
        }

        var entry = TakePending(observed.Round);
        var arms = entry.Selected.Action.Arms;
        var objectiveCount = observed.Rewards.Count / observed.Arms.Count;
        var rewards = entry.CopyRewards(arms.Count * objectiveCount);
        long[] reportedAt = entry.ReportedAt.Length > 0 ? [.. entry.ReportedAt] : new long[rewards.Length];
        for (int index = 0, slot = 0; index < observed.Arms.Count; index++, slot++)
        {
            var ahead = arms.Span[slot..].IndexOf(observed.Arms[index]);
            slot += ahead >= 0 ? ahead : throw Broken("It reports an arm out of the order of its decision's arms.");
            for (var objective = 0; objective < objectiveCount; objective++)
            {
                var reward = observed.Rewards[(index * objectiveCount) + objective];
                if (!double.IsNaN(reward))
                {
                    rewards[(slot * objectiveCount) + objective] = reward;
                    reportedAt[(slot * objectiveCount) + objective] = position;
                }
            }
        }

        entry = entry with { Rewards = rewards, ReportedAt = reportedAt };
        if (rewards.Any(double.IsNaN))
        {
            Keep(entry);
        }
        else
        {
            Settle(entry with { Outcome = Outcome.Observed, SettledInRound = rounds });
        }

        known = rewards;
        return entry.Selected;
    }

    public ActionSelected Cancel(long round, long position, long rounds)
    {
        var entry = TakePending(round);
        Settle(entry with { Outcome = Outcome.Cancelled, CancelledAt = position, SettledInRound = rounds });
        return entry.Selected;
    }

    /// <summary>Ends the wait of the oldest pending decision, if its round is at most the given one.</summary>
    public LedgerEntry? ExpireOldest(long throughRound, long rounds)
    {
        if (OldestPending is not { } oldest || oldest.Round > throughRound)
        {
            return null;
        }

        var entry = TakePending(oldest.Round);
        Settle(entry with { Outcome = Outcome.Expired, SettledInRound = rounds });
        return entry;
    }

    private LedgerEntry TakePending(long round)
    {
        ShelveLatest();
        return _pending.GetValueOrDefault(round) ?? throw Broken($"It refers to round {round}, which is not pending.");
    }

    private void ShelveLatest()
    {
        if (_latest is not null)
        {
            Keep(new LedgerEntry(_latest, _latestPosition));
            _latest = null;
        }
    }

    private void Admit(LedgerEntry entry)
    {
        Keep(entry);
        _roundOfKey = entry.Selected.Key is { } key ? _roundOfKey.SetItem(key, entry.Selected.Round) : _roundOfKey;
    }

    private void Keep(LedgerEntry entry)
    {
        _pending = _pending.SetItem(entry.Selected.Round, entry);
        _oldest ??= entry;
    }

    private void Settle(LedgerEntry entry)
    {
        _pending = _pending.Remove(entry.Selected.Round);
        _oldest = _oldest?.Selected.Round == entry.Selected.Round ? _pending.Values.FirstOrDefault() : _oldest;
        if (remembers)
        {
            _settled = _settled.SetItem(entry.Selected.Round, entry);
            _toForget = _toForget.Enqueue(entry);
        }
    }
}
