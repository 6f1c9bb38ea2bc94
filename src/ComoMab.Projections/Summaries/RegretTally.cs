using System.Runtime.InteropServices;

namespace ComoMab.Projections;

/// <summary>Adds up the gaps of the actions played, and counts the plays of those on the true front. A live run has none.</summary>
internal sealed class RegretTally : IProjection
{
    /// <summary>Past this many, the gaps of off-front actions are dropped, and worked out again when needed.</summary>
    private const int MostKeptGaps = 50_000;

    private readonly Dictionary<Choice, double> _gaps = [];
    private Problem? _problem;
    private bool _isOutOfReach;
    private (CaseGaps Gaps, SeededRandom Random)? _cases;

    public double Regret { get; private set; }

    public long Rounds { get; private set; }

    public long FrontRounds { get; private set; }

    public Dictionary<Choice, long> FrontPlays { get; } = [];

    public bool IsKnown => !_isOutOfReach && _problem?.Truth is not null;

    /// <summary>Whether each round is measured against the front of its own case, so that there is no one front to be fair to.</summary>
    public bool IsByCase => _problem?.Scenario.Environment is CaseRewards;

    public double? FrontShare => Rounds > 0 ? (double)FrontRounds / Rounds : null;

    /// <summary>
    /// Jain's index (Σn)² / (|front| Σn²). The squares are summed exactly, so their order does not matter.
    /// </summary>
    public double? Fairness => FrontRounds > 0 && !IsByCase && _problem?.Truth?.Front.Size is { } size
        ? (double)FrontRounds * FrontRounds
            / ((double)size * (double)FrontPlays.Values.Aggregate(Int128.Zero, (sum, n) => sum + ((Int128)n * n)))
        : null;

    public static RegretTally Read(SnapshotReader reader, RunView run) => new RegretTally { _problem = run.EnabledArms.Problem }.Restore(
        reader.Read<long>(),
        reader.Read<double>() is var regret && double.IsNaN(regret) ? null : regret,
        reader.ReadEach(() => KeyValuePair.Create(new Choice(new(reader.ReadAll<int>()), reader.Read<int>()), reader.Read<long>())));

    public void Apply(RunView run, RunEvent happened)
    {
        if (happened is ActionSelected selected && !run.IsLive)
        {
            var gap = run.Scenario.Environment is CaseRewards cases ? GapInCase(run, cases, selected) : GapOf(selected.Action);
            // The front is one of sets, whatever their order in a ranking.
            Play(run.Scenario.Actions is RankActions ? new Choice(selected.Arms.Order().ToValueList()) : selected.Action, gap);
        }
        else if (happened is RunStarted && !run.IsLive)
        {
            _problem = run.EnabledArms.Problem;
        }
    }

    public RegretTally Fork() => new RegretTally { _problem = _problem }.Restore(Rounds, _isOutOfReach ? null : Regret, FrontPlays);

    public void Write(SnapshotWriter writer)
    {
        writer.Write(Rounds);
        writer.Write(_isOutOfReach ? double.NaN : Regret);
        writer.WriteEach(FrontPlays, played =>
        {
            writer.WriteAll(played.Key.Arms.Span);
            writer.Write(played.Key.Item);
            writer.Write(played.Value);
        });
    }

    private void Play(Choice action, double? gap)
    {
        Rounds++;
        Regret += gap ?? 0;
        _isOutOfReach = gap is null;
        if (gap == 0)
        {
            FrontRounds++;
            CollectionsMarshal.GetValueRefOrAddDefault(FrontPlays, action, out _)++;
        }
    }

    /// <summary>Sets a new tally to the figures of another; a null regret is one that is not known.</summary>
    private RegretTally Restore(long rounds, double? regret, IEnumerable<KeyValuePair<Choice, long>> frontPlays)
    {
        Rounds = rounds;
        Regret = regret ?? 0;
        _isOutOfReach = regret is null;
        foreach (var (action, plays) in frontPlays)
        {
            FrontPlays[action] = plays;
            FrontRounds += plays;
        }

        return this;
    }

    private double? GapOf(Choice action)
    {
        if (_gaps.TryGetValue(action, out var kept) || _isOutOfReach)
        {
            return _isOutOfReach ? null : kept;
        }

        if (_gaps.Count >= MostKeptGaps)
        {
            _gaps.Clear();
        }

        return _problem?.Truth?.GapOf(action) is { } gap ? _gaps[action] = gap : null;
    }

    private double? GapInCase(RunView run, CaseRewards recorded, ActionSelected selected)
    {
        var (gaps, random) = _cases ??= (new CaseGaps(run.EnabledArms.Problem), new SeededRandom(run.Started.Seed));
        return _isOutOfReach || recorded.Cases is not { } cases ? null
            : gaps.Of(cases[CaseEnvironment.CaseOf(random, selected.Round, cases.Count)], selected.Action);
    }
}
