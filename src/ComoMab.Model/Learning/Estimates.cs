namespace ComoMab.Model;

/// <summary>The observations of one row, an arm or an action, in one objective.</summary>
internal struct Cell
{
    public long Count;

    /// <summary>How many decisions that were not cancelled chose the row.</summary>
    public long Chosen;

    /// <summary>The round at which the three sums below have the weights that they hold.</summary>
    public long AsOf;
    public double Weight;

    /// <summary>In the user's units, so that a mean is shown as it was measured.</summary>
    public double Sum;
    public double SumOfSquaredScores;

    /// <summary>Whether the row has had its opening round. Only the first objective's cell says so.</summary>
    public bool IsOpened;

    // Derived, and kept because every decision reads them for every cell: the mean score and 1/√m.
    public double Score;
    public double InverseRoot;

    public readonly double? Mean => Count > 0 ? Sum / Weight : null;
}

/// <summary>A table of cells in chunks, which forks share until one of them writes.</summary>
internal sealed class Estimates
{
    /// <summary>A radius takes m as at least this, so that it stays finite when all is forgotten.</summary>
    private const double LeastCount = 1e-6;
    private const int ChunkShift = 5;
    private const int ChunkRows = 1 << ChunkShift;

    private readonly Objective[] _objectives;
    private readonly double? _halfLife;
    private Chunk[] _chunks = [];
    private object _owner = new();

    public Estimates(int rowCount, IReadOnlyList<Objective> objectives, double? halfLife)
    {
        _objectives = [.. objectives];
        _halfLife = halfLife;
        GrowTo(rowCount);
    }

    public int RowCount { get; private set; }

    /// <summary>Every row before this one has had its opening round.</summary>
    public int FirstUnopened { get; private set; }

    /// <summary>The score of a row that has the worst reward, by row and objective, where that is not 0.</summary>
    public Func<int, int, double>? WorstScore { get; init; }

    public ref readonly Cell this[int row, int objective] =>
        ref _chunks[row >> ChunkShift].Cells[((row & (ChunkRows - 1)) * _objectives.Length) + objective];

    public Estimates Fork()
    {
        var fork = (Estimates)MemberwiseClone();
        fork._chunks = [.. _chunks];
        fork._owner = new object();
        _owner = new object();
        return fork;
    }

    public void GrowTo(int rowCount)
    {
        var unseen = new Chunk(new Cell[ChunkRows * _objectives.Length], Owner: null);
        Array.Fill(unseen.Cells, new Cell { Score = 1, InverseRoot = 1 / Math.Sqrt(LeastCount) });
        _chunks =
            [.. _chunks, .. Enumerable.Repeat(unseen, ((rowCount + ChunkRows - 1) >> ChunkShift) - _chunks.Length)];
        RowCount = rowCount;
    }

    public Estimate EstimateOf(int row, int objective, long round)
    {
        ref readonly var cell = ref this[row, objective];
        return cell.Count == 0 ? new Estimate { Count = cell.Chosen, Mean = cell.Score } : new Estimate
        {
            Count = cell.Weight * Decay(round - cell.AsOf),
            Mean = cell.Score,
            Variance = Math.Max(0, (cell.SumOfSquaredScores / cell.Weight) - (cell.Score * cell.Score)),
        };
    }

    /// <summary>Writes mean + √(exploration / m) for every cell, row by row, as scores.</summary>
    public void WriteUpperBounds(double exploration, long round, Span<double> scores)
    {
        var root = Math.Sqrt(exploration);
        foreach (var chunk in _chunks)
        {
            var cells = chunk.Cells.AsSpan(0, Math.Min(chunk.Cells.Length, scores.Length));
            for (var index = 0; index < cells.Length; index++)
            {
                ref readonly var cell = ref cells[index];
                var inverseRoot = _halfLife is null || cell.Count == 0 ? cell.InverseRoot
                    : InverseRootOf(cell.Weight * Decay(round - cell.AsOf));
                scores[index] = cell.Score + (root * inverseRoot);
            }

            scores = scores[cells.Length..];
        }
    }

    public void Choose(int row, int change)
    {
        var cells = Writable(row);
        for (var objective = 0; objective < cells.Length; objective++)
        {
            cells[objective].Chosen += change;
            if (cells[objective].Count == 0)
            {
                Derive(ref cells[objective], row, objective);
            }
        }
    }

    public void SetOpened(int row, bool isOpened)
    {
        Writable(row)[0].IsOpened = isOpened;
        FirstUnopened = Math.Min(FirstUnopened, isOpened ? RowCount : row);
        while (FirstUnopened < RowCount && this[FirstUnopened, 0].IsOpened)
        {
            FirstUnopened++;
        }
    }

    /// <summary>Adds a reward of the decision of <paramref name="round"/>, which need not be the latest.</summary>
    public void Observe(int row, int objective, double reward, long round)
    {
        ref var cell = ref Writable(row)[objective];
        var weight = 1.0;
        if (_halfLife is not null)
        {
            // The sums stand as of their newest observation, so their weight never falls below 1.
            var fade = Decay(Math.Max(0, round - cell.AsOf));
            cell.Weight *= fade;
            cell.Sum *= fade;
            cell.SumOfSquaredScores *= fade;
            cell.AsOf = Math.Max(cell.AsOf, round);
            weight = Decay(cell.AsOf - round);
        }

        var score = _objectives[objective].ToScore(reward);
        cell.Count++;
        cell.Weight += weight;
        cell.Sum += weight * reward;
        cell.SumOfSquaredScores += weight * score * score;
        Derive(ref cell, row, objective);
    }

    /// <summary>Sets a cell to observations from before round 1.</summary>
    public void Load(int row, int objective, Sample sample)
    {
        var (score, width) = (_objectives[objective].ToScore(sample.Mean), _objectives[objective].Width);
        Restore(row, objective, this[row, objective] with
        {
            Count = sample.Count,
            Weight = sample.Count,
            Sum = sample.Count * sample.Mean,
            SumOfSquaredScores = sample.Count * ((sample.Variance / width / width) + (score * score)),
        });
    }

    public void Restore(int row, int objective, Cell cell)
    {
        Derive(ref cell, row, objective);
        Writable(row)[objective] = cell;
        SetOpened(row, this[row, 0].IsOpened);
    }

    private static double InverseRootOf(double count) => 1 / Math.Sqrt(Math.Max(count, LeastCount));

    private double Decay(long rounds) =>
        _halfLife is { } halfLife && rounds > 0 ? PortableMath.Exp(-PortableMath.Ln2 * rounds / halfLife) : 1;

    private void Derive(ref Cell cell, int row, int objective)
    {
        cell.Score = cell.Count > 0 ? _objectives[objective].ToScore(cell.Sum / cell.Weight)
            : cell.Chosen > 0 ? WorstScore?.Invoke(row, objective) ?? 0 : 1;
        cell.InverseRoot = InverseRootOf(cell.Count > 0 ? cell.Weight : cell.Chosen);
    }

    private Span<Cell> Writable(int row)
    {
        var chunk = _chunks[row >> ChunkShift];
        if (chunk.Owner != _owner)
        {
            chunk = _chunks[row >> ChunkShift] = new Chunk([.. chunk.Cells], _owner);
        }

        return chunk.Cells.AsSpan((row & (ChunkRows - 1)) * _objectives.Length, _objectives.Length);
    }

    private readonly record struct Chunk(Cell[] Cells, object? Owner);
}
