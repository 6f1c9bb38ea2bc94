namespace ComoMab.Projections;

/// <summary>
/// Gathers one policy's runs from many threads. It takes them in the order of their seeds, whatever order they end
/// in, so that neither a figure nor a reason depends on the threads.
/// </summary>
internal sealed class PolicyTally(string policy, FrontSlots slots, bool isKept)
{
    private readonly Lock _gate = new();
    private readonly Dictionary<int, RecordedRun> _early = [];
    private readonly List<ComparedRun> _runs = [];
    private readonly CurveTally _curves = new(slots);
    private RunProjection? _first;
    private volatile int _refusedIndex = int.MaxValue;

    public string Policy => policy;

    /// <summary>Why the earliest run that could not be played was refused; null if all could.</summary>
    public Refusal? Refusal { get; private set; }

    public PolicyEvidence Evidence =>
        new(_first ?? throw new InvalidOperationException("No run has ended."), _curves.FrontPlays);

    /// <summary>Whether a run is of no more use, since an earlier one was refused.</summary>
    public bool IsRefusedBefore(int index) => _refusedIndex < index;

    public void LeaveOut(int index, Refusal refusal)
    {
        lock (_gate)
        {
            if (index < _refusedIndex)
            {
                _refusedIndex = index;
                Refusal = refusal;
            }
        }
    }

    public void Add(int index, RecordedRun run)
    {
        lock (_gate)
        {
            _early.Add(index, run);
            while (_early.Remove(_runs.Count, out var next))
            {
                var played = next.Projection.Run;
                var last = next.Readings[^1];
                _first ??= next.Projection;
                _curves.Add(next);
                _runs.Add(new ComparedRun
                {
                    Seed = played.Started.Seed,
                    Run = isKept ? played.Started.Run : null,
                    Regret = last.Regret,
                    FrontShare = last.FrontShare,
                    Fairness = last.Fairness,
                    WeightedRounds = played.Counts.WeightedRounds,
                });
            }
        }
    }

    public PolicyResult Result()
    {
        var curve = _curves.Curve;
        return new PolicyResult
        {
            Policy = policy,
            Regret = curve[^1].Regret,
            FrontShare = curve[^1].FrontShare,
            Fairness = curve[^1].Fairness,
            MeanReward = curve[^1].MeanReward,
            Runs = _runs,
            Curve = curve,
        };
    }
}
