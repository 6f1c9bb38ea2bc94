namespace ComoMab.Model;

/// <summary>The sums of each row's observations. Forks share whatever neither of them changes.</summary>
internal sealed class Estimates : IEstimates
{
    /// <summary>A radius takes m as at least this, so that it stays finite when all is forgotten.</summary>
    private const double LeastCount = 1e-6;

    private Objective[] _objectives;
    private PagedRows<Cell> _cells;

    // Null where every play of a row without observations counts for good.
    private PagedRows<Silence>? _silences;
    private long[] _heard;

    // Derived. A byte for each row is far quicker to scan than its cells.
    private PagedRows<bool> _touched = new(1, false);

    public Estimates(int rowCount, IReadOnlyList<Objective> objectives, double? halfLife, bool forgetsSilence = false)
    {
        _objectives = [.. objectives];
        Forgetting = Forgetting.Of(halfLife);
        _heard = new long[objectives.Count];
        _cells = new PagedRows<Cell>(objectives.Count, new Cell { Score = 1, InverseRoot = InverseRootOf(0) });
        _silences = forgetsSilence ? new PagedRows<Silence>(objectives.Count, default) : null;
        GrowTo(rowCount);
    }

    public int RowCount { get; private set; }

    public int FirstUnopened { get; private set; }

    public Forgetting Forgetting { get; private set; }

    /// <summary>The score of a row that has the worst reward, by row and objective, where that is not 0.</summary>
    public Func<int, int, double>? WorstScore { get; set; }

    public ref readonly Cell this[int row, int objective] => ref _cells[row, objective];

    public Estimates Fork()
    {
        var fork = (Estimates)MemberwiseClone();
        fork._cells = _cells.Fork();
        fork._silences = _silences?.Fork();
        fork._heard = [.. _heard];
        fork._touched = _touched.Fork();
        return fork;
    }

    public void GrowTo(int rowCount)
    {
        _cells.GrowTo(RowCount = rowCount);
        _silences?.GrowTo(rowCount);
        _touched.GrowTo(rowCount);
    }

    /// <summary>Forgets a row, whose place another arm takes.</summary>
    public void Clear(int row)
    {
        _cells.Writable(row).Fill(new Cell { Score = 1, InverseRoot = InverseRootOf(0) });
        _silences?.Writable(row).Clear();
    }

    public Estimate EstimateOf(int row, int objective, long round)
    {
        ref readonly var cell = ref this[row, objective];
        if (cell.Count == 0)
        {
            var silent = _silences is null ? cell.Chosen : _silences[row, objective].CountAt(round, _heard[objective], Forgetting);
            return new Estimate { Count = silent, Mean = silent > 0 ? WorstScore?.Invoke(row, objective) ?? 0 : 1 };
        }

        return new Estimate
        {
            Count = Forgetting.Forgets ? cell.Weight * Forgetting.Decay(cell.AsOf, round) : cell.Weight,
            Mean = cell.Score,
            Variance = Math.Max(0, (cell.SumOfSquaredScores / cell.Weight) - (cell.Score * cell.Score)),
        };
    }

    /// <summary>False only for a row that was never chosen, and has no observation.</summary>
    public bool IsTouched(int row) => _touched[row, 0];

    public void WriteUpperBounds(double exploration, long round, ReadOnlySpan<int> rows, Span<double> scores)
    {
        var root = Math.Sqrt(exploration);
        var width = _objectives.Length;
        var forgets = Forgetting.Forgets;
        for (var place = 0; !scores.IsEmpty; place += rows.IsEmpty ? PagedRows<Cell>.ChunkRows : 1)
        {
            var first = rows.IsEmpty ? place : rows[place];
            var chunk = _cells.ChunkOf(first);
            var cells = rows.IsEmpty ? chunk.AsSpan(0, Math.Min(chunk.Length, scores.Length))
                : chunk.AsSpan(first % PagedRows<Cell>.ChunkRows * width, width);
            for (var index = 0; index < cells.Length; index++)
            {
                ref readonly var cell = ref cells[index];
                scores[index] = cell.Count > 0 && !forgets ? Algorithm1.Index(cell.Score, root, cell.InverseRoot)
                    : IndexOf(EstimateOf(first + (index / width), index % width, round), root);
            }

            scores = scores[cells.Length..];
        }
    }

    /// <returns>Whether the row has been observed in every objective.</returns>
    public bool Choose(int row, int change)
    {
        var isObserved = true;
        foreach (ref var cell in Touch(row))
        {
            cell.Chosen += change;
            isObserved &= cell.Count > 0;
        }

        return isObserved;
    }

    public void SetOpened(int row, bool isOpened)
    {
        _cells.Writable(row)[0].IsOpened = isOpened;
        FirstUnopened = Math.Min(FirstUnopened, isOpened ? RowCount : row);
        while (FirstUnopened < RowCount && this[FirstUnopened, 0].IsOpened)
        {
            FirstUnopened++;
        }
    }

    /// <summary>Notes that a play of the row in a round waits for a reward that has no default.</summary>
    public void Await(int row, int objective, long round)
    {
        if (_silences is not null && this[row, objective].Count == 0)
        {
            _silences.Writable(row)[objective].Open(round, _heard[objective], Forgetting);
        }
    }

    /// <summary>Notes that such a play has expired or was cancelled.</summary>
    public void StopAwaiting(int row, int objective, long round, bool hasExpired)
    {
        if (_silences is not null && this[row, objective].Count == 0)
        {
            _silences.Writable(row)[objective].Close(round, hasExpired, _heard[objective], Forgetting);
        }
    }

    /// <summary>Adds a reward of the decision of <paramref name="round"/>, which need not be the latest.</summary>
    public void Observe(int row, int objective, double reward, long round) => Revise(row, objective, double.NaN, reward, round);

    /// <summary>Replaces what the decision of <paramref name="round"/> counts as having earned. NaN is nothing.</summary>
    public void Revise(int row, int objective, double before, double after, long round)
    {
        ref var cell = ref Touch(row)[objective];
        var range = _objectives[objective];
        var weight = Forgetting.Forgets ? Age(ref cell, round) : 1;
        if (!double.IsNaN(after))
        {
            var score = range.ToScore(after);
            Algorithm1.Update(ref cell, after, weight);
            cell.Count++;
            cell.SumOfSquaredScores += weight * score * score;
            _heard[objective]++;
        }

        if (!double.IsNaN(before))
        {
            TakeBack(ref cell, range, before, weight, Forgetting.Forgets ? 1e-9 : 0);
        }

        Derive(ref cell, range);
    }

    /// <summary>Sets a cell to observations from before round 1.</summary>
    public void Load(int row, int objective, Sample sample)
    {
        var score = _objectives[objective].ToScore(sample.Mean);
        var width = _objectives[objective].Width;
        ref var cell = ref Touch(row)[objective];
        cell.Count = sample.Count;
        cell.Weight = sample.Count;
        cell.Sum = sample.Count * sample.Mean;
        cell.SumOfSquaredScores = sample.Count * ((sample.Variance / width / width) + (score * score));
        Derive(ref cell, _objectives[objective]);
    }

    /// <summary>Takes other ranges, and another half-life from a round on. Means and spreads stay, in the user's units.</summary>
    public void Change(IReadOnlyList<Objective> objectives, double? halfLife, long round)
    {
        foreach (var (objective, now) in objectives.Index())
        {
            var was = _objectives[objective];
            for (var row = 0; (was.Low, was.High) != (now.Low, now.High) && row < RowCount; row++)
            {
                if (this[row, objective].Count > 0)
                {
                    Rescale(ref _cells.Writable(row)[objective], was, now);
                }
            }
        }

        _objectives = [.. objectives];
        Forgetting = Forgetting.From(round, halfLife);
    }

    public void Write(SnapshotWriter writer)
    {
        writer.Write(FirstUnopened);
        writer.WriteAll<long>(_heard);
        Forgetting.Write(writer);
        _cells.Write(writer, RowCount);
        _silences?.Write(writer, RowCount);
    }

    /// <summary>Fills a new table of the same shape.</summary>
    public void Read(SnapshotReader reader)
    {
        FirstUnopened = reader.Read<int>();
        _heard = reader.ReadAll<long>();
        Forgetting = Forgetting.Read(reader);
        _cells.Read(reader, RowCount);
        _silences?.Read(reader, RowCount);
        for (var row = 0; row < RowCount; row++)
        {
            for (var objective = 0; objective < _objectives.Length; objective++)
            {
                if (this[row, objective] is not { Count: 0, Chosen: 0 })
                {
                    _touched.Writable(row)[0] = true;
                }
            }
        }
    }

    private static double InverseRootOf(double count) => 1 / Math.Sqrt(Math.Max(count, LeastCount));

    private static double IndexOf(Estimate estimate, double root) => Algorithm1.Index(estimate.Mean, root, InverseRootOf(estimate.Count));

    private static void Derive(ref Cell cell, Objective range)
    {
        cell.Score = cell.Count > 0 ? range.ToScore(cell.Sum / cell.Weight) : 1;
        cell.InverseRoot = InverseRootOf(cell.Weight);
    }

    private Span<Cell> Touch(int row)
    {
        var cells = _cells.Writable(row);
        if (cells[0].Chosen == 0 && !IsTouched(row))
        {
            _touched.Writable(row)[0] = true;
        }

        return cells;
    }

    private void Rescale(ref Cell cell, Objective was, Objective now)
    {
        var scale = was.Width / now.Width;
        var variance = Math.Max(0, (cell.SumOfSquaredScores / cell.Weight) - (cell.Score * cell.Score)) * scale * scale;
        Derive(ref cell, now);
        cell.SumOfSquaredScores = cell.Weight * ((WorstScore is null ? Math.Min(variance, 0.25) : variance) + (cell.Score * cell.Score));
    }

    private void TakeBack(ref Cell cell, Objective range, double reward, double weight, double leastWeight)
    {
        var score = range.ToScore(reward);
        var mean = cell.Sum / cell.Weight;
        Algorithm1.Update(ref cell, reward, -weight);
        cell.SumOfSquaredScores -= weight * score * score;
        if (--cell.Count == 0 || cell.Weight < leastWeight)
        {
            // What is left has faded to below the rounding of the sums.
            cell.Weight = cell.Count == 0 ? 0 : leastWeight;
            cell.Sum = cell.Weight * mean;
            cell.SumOfSquaredScores = cell.Weight * cell.Score * cell.Score;
        }

        // Rounding must not carry an arm's mean out of its range. A row of whole actions has a wider one.
        cell.Sum = WorstScore is null ? Math.Clamp(cell.Sum, cell.Weight * range.Low, cell.Weight * range.High) : cell.Sum;
    }

    /// <summary>Brings the sums up to their newest observation, and gives the weight of one from a round.</summary>
    private double Age(ref Cell cell, long round)
    {
        var fade = Forgetting.Decay(cell.AsOf, round);
        cell.Weight *= fade;
        cell.Sum *= fade;
        cell.SumOfSquaredScores *= fade;
        cell.AsOf = cell.Count == 0 ? round : Math.Max(cell.AsOf, round);
        return Forgetting.Decay(round, cell.AsOf);
    }
}
