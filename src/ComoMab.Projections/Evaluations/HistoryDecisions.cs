using System.Runtime.InteropServices;

namespace ComoMab.Projections;

/// <summary>Makes decisions of the rows of a scenario's history.</summary>
internal sealed class HistoryDecisions
{
    /// <summary>In a longer history, rows with counts are so many that they need not be split to fill the blocks.</summary>
    private const int MostSplit = 50_000;

    /// <summary>A round's entry and its label while the rows are gathered, and its decision afterwards.</summary>
    private const int BytesPerRound = 150;

    private readonly Problem _problem;
    private readonly HistoryLog _history;
    private readonly DecisionLog _rows;
    private readonly AllowedActions _allowed;
    private readonly NameMap<FeatureKind> _declared;
    private readonly ulong _seed;
    private RequestContext _context = RequestContext.Empty;
    private ContextValue[] _parts;
    private bool _hasCounts;

    private HistoryDecisions(Setup setup, HistoryLog history, ulong seed)
    {
        _problem = setup.EnabledArms.Problem;
        _history = history;
        _seed = seed;
        _declared = setup.Scenario.Context.ToNameMap();
        _rows = new DecisionLog(history.Place, history.Place, setup, seed);
        _allowed = new AllowedActions(setup.EnabledArms, Restriction.None);
        _parts = new ContextValue[_declared.Count];
    }

    /// <summary>The set-up of a live run that would start from a scenario.</summary>
    public static Setup SetupOf(Registry registry, Scenario scenario)
    {
        var problem = Starting.ProblemOf(registry, new StartRun { Run = "history", Scenario = scenario, IsLive = true });
        var started = new RunStarted
        {
            Run = "history",
            Scenario = problem.Scenario,
            Seed = 0,
            PolicyVersion = 1,
            EngineVersion = ActionSpace.Version,
            Rules = RuleVersions.Newest,
            MaxArmsPerAction = problem.Space.MaxArmsPerAction,
        };
        return RuleBook.SetupOf(started, problem);
    }

    public static DecisionLog Read(Setup setup, HistoryLog history, ulong seed, ProgressStage stage)
    {
        var reader = new HistoryDecisions(setup, history, seed);
        var expected = Math.Max(1.0, setup.Scenario.History?.Arms.Sum(arm => arm.Samples.Max(sample => sample.Count)) ?? 0);
        var rows = history.Rows.Select((row, index) =>
        {
            stage.At(index, expected);
            reader._hasCounts |= row.Count > 1;
            return row;
        });
        var log = history.HasRounds ? reader.ByRounds(rows) : reader.ByRows(rows);
        if (reader._hasCounts)
        {
            log = log.Decisions.Length <= MostSplit ? CountedRows.Split(log) : log;
            log.Notes.Add("A row with a count is taken to spread as widely as its mean and the range allow. That is exact for 0/1 "
                + "rewards, and makes other intervals wider than single rows would.");
        }

        if (!history.HasProbabilities)
        {
            log.HasEstimatedChances = true;
            log.Notes.Add(EstimatedChances.Fill(log));
        }

        return log;
    }

    /// <summary>Each row is 1 / K of a decision. K rows in turn share their errors, in case that they are one decision.</summary>
    private DecisionLog ByRows(IEnumerable<MeasuredRow> rows)
    {
        var size = _problem.Space.MaxArmsPerAction;
        var allowed = _rows.AllowedActionsCache.Of(_allowed.EnabledArms, Restriction.None);
        var joined = 0;
        var uniform = _rows.AllowedActionsCache.UniformOf(allowed);
        var isWeighted = _problem.Scenario.Actions is ListActions list
            && list.Items.SelectMany(item => item).SelectMany(arm => arm.Weights).Any(weight => weight != 1);
        if (isWeighted || uniform.Chances.Sum() < size * (1 - 1e-9))
        {
            throw Refuse.Invalid(
                _history.Place,
                $"The actions {(isWeighted ? "have weights" : "differ in size")}, so the rows alone do not say what a decision earned.",
                "Give the history \"round\": the column whose value the rows of one decision share.");
        }

        _rows.EntrySize = 1.0 / size;
        foreach (var row in rows)
        {
            if (!_problem.Space.IsInSomeAction(row.Arm))
            {
                throw Refuse.As(
                    RefusalKind.NoAction,
                    row.Place,
                    $"The arm {Refuse.Quote(_problem.Arms[row.Arm].Name)} is in no action.",
                    "Make \"actions\" allow what the old system did, or leave its rows out.").At(At(row.Line));
            }

            _rows.Begin(allowed, ContextOf(row), row.Count, continues: row is { Count: 1, User: null } && joined % size > 0);
            _rows.SetUser(row.User);
            _rows.AddRow(row.Arm, row.Rewards, 1 / row.Probability);
            joined = row is { Count: 1, User: null } ? (joined + 1) % size : 0;
        }

        return _rows;
    }

    /// <summary>Rows with one label are one decision, wherever they stand in the file.</summary>
    private DecisionLog ByRounds(IEnumerable<MeasuredRow> rows)
    {
        var rounds = new List<Round>();
        var indexOf = new Dictionary<string, int>(StringComparer.Ordinal);
        var nextRow = new List<int>();
        Func<long, string> placeOf = _ => _history.Place;
        _rows.Begin(_allowed, RequestContext.Empty);
        foreach (var row in rows)
        {
            placeOf = nextRow.Count == 0 ? row.PlaceOf : placeOf;
            if (indexOf.TryAdd(row.Round!, rounds.Count))
            {
                _rows.Hold(BytesPerRound + (row.Round!.Length * sizeof(char)));
                rounds.Add(new Round(row.Round!, row.Line, ContextOf(row), row.Count, row.User, nextRow.Count, nextRow.Count));
            }
            else
            {
                ref var round = ref CollectionsMarshal.AsSpan(rounds)[indexOf[row.Round!]];
                CheckAlike(round, row);
                (nextRow[round.LastRow], round) = (nextRow.Count, round with { LastRow = nextRow.Count });
            }

            nextRow.Add(-1);
            _rows.AddRow(row.Arm, row.Rewards, 1 / row.Probability);
        }

        var log = new DecisionLog(_rows.Source, _rows.Place, _rows.Setup, _seed);
        var members = new List<int>();
        var arms = new List<int>();
        foreach (var round in rounds)
        {
            members.Clear();
            arms.Clear();
            for (var row = round.FirstRow; row >= 0; row = nextRow[row])
            {
                members.Add(row);
                arms.Add(_rows.Arms[row]);
            }

            var action = _problem.Space.Find(arms) ?? throw NoAction(round, arms, placeOf(round.Line));
            log.Begin(log.AllowedActionsCache.Of(_allowed.EnabledArms, Restriction.None), round.Context, round.Count).Weights =
                log.WeightsOf(_problem.Scenario.Actions, action);
            log.SetUser(round.User);
            for (var slot = 0; slot < arms.Count; slot++)
            {
                var row = members[action.Item < 0 ? slot : arms.IndexOf(action.Arms[slot])];
                log.AddRow(_rows.Arms[row], _rows.RewardsOf(row), _rows.InverseChances[row]);
            }
        }

        return log;
    }

    private RequestContext ContextOf(MeasuredRow row)
    {
        if (!row.Context.AsSpan().SequenceEqual(_parts))
        {
            _parts = [.. row.Context];
            _context = _rows.Shared(new RequestContext(_declared, _parts));
        }

        return _context;
    }

    private void CheckAlike(in Round round, MeasuredRow row)
    {
        if (round.Count != row.Count || !round.Context.Equals(ContextOf(row)))
        {
            throw Refuse.Invalid(
                row.Place,
                $"Its {(round.Count != row.Count ? "count" : "context")} differs from that of the first row of the round "
                    + $"{Refuse.Quote(round.Label)}, at {row.PlaceOf(round.Line)}.",
                "Give each decision a round of its own, and all its rows the same count and context.").At(At(row.Line));
        }
    }

    private RefusalException NoAction(in Round round, List<int> arms, string place) => Refuse.As(
        RefusalKind.NoAction,
        place,
        $"The rows of the round {Refuse.Quote(round.Label)} have the arms [{Refuse.Some(_problem.NamesOf(arms))}], which are not an "
            + "action.",
        "Give each decision a round of its own, with one row for each of its arms, or make \"actions\" allow what the old system did.")
        .At(At(round.Line));

    private Location At(long line) => new() { Source = _history.Place, Line = line };

    private readonly record struct Round(
        string Label, long Line, RequestContext Context, long Count, ulong? User, int FirstRow, int LastRow);
}
