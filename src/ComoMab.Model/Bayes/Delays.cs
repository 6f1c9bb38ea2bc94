namespace ComoMab.Model;

/// <summary>
/// How long each arm's rewards take to come, in an objective with a default. Ages, in rounds, fall into bands. An arm's rate of reports in
/// a band is its reports of that age over its plays that are old enough to have shown them, drawn towards the shape of all arms
/// together. So no distribution is assumed, and an arm whose clicks are slow does not pass for one that has none.
/// </summary>
internal sealed class Delays
{
    private const int BandCount = 18;

    /// <summary>How many of an arm's reports the shape of all arms counts as.</summary>
    private const double SharedEvidence = 2;

    /// <summary>A play is ripe once this share of its arm's reports would have come.</summary>
    private const double RipeShare = 0.95;

    /// <summary>With fewer reports than this, nothing is known of the delays.</summary>
    private const double FewestReports = 10;

    /// <summary>Where each band begins, and at last where they end.</summary>
    private static readonly long[] s_edges = [0, 1, 8, .. Enumerable.Range(5, BandCount - 2).Select(power => 1L << power)];

    /// <summary>Row 0 is for all arms together, and the others for one arm each. A last column counts the plays past all bands.</summary>
    private PagedRows<Band> _bands = new(BandCount + 1, default);

    /// <summary>For each band, the number of the oldest play that has not passed it.</summary>
    private long[] _oldest;

    public Delays(long firstPlay, int armCount)
    {
        _oldest = [.. Enumerable.Repeat(firstPlay, BandCount)];
        GrowTo(armCount);
    }

    /// <summary>The number of the oldest play whose reward may still come.</summary>
    public long OldestOpen => _oldest[^1];

    public Delays Fork()
    {
        var fork = (Delays)MemberwiseClone();
        fork._bands = _bands.Fork();
        fork._oldest = [.. _oldest];
        return fork;
    }

    public void GrowTo(int armCount) => _bands.GrowTo(armCount + 1);

    public void Add(int arm, long round) => Change(arm, 0, new Band(1, round, 0));

    /// <summary>Counts a report that took a play away from the default.</summary>
    public void Report(int arm, long age)
    {
        var band = 0;
        while (band < BandCount - 1 && age >= s_edges[band + 1])
        {
            band++;
        }

        Change(arm, band, new Band(0, 0, 1));
    }

    /// <summary>Moves the plays on to the bands of their ages. Those before a number can get no reward any more, and pass all.</summary>
    public void Advance(PlayQueue plays, long now, long firstOpen)
    {
        for (var band = 0; band < BandCount; band++)
        {
            var end = band == 0 ? plays.End : _oldest[band - 1];
            for (ref var oldest = ref _oldest[band]; oldest < end; oldest++)
            {
                ref readonly var play = ref plays[oldest];
                if (oldest >= firstOpen && now - play.Round < s_edges[band + 1])
                {
                    break;
                }

                Change(play.Arm, band, new Band(-1, -play.Round, 0));
                Change(play.Arm, band + 1, new Band(1, play.Round, 0));
            }
        }
    }

    /// <summary>How much of an arm's rewards has come.</summary>
    /// <param name="arm">The arm's index in the run's table.</param>
    /// <param name="now">How many decisions the run has made.</param>
    /// <param name="count">How many of its plays the evidence holds, where a young one counts as 1.</param>
    public Maturity MaturityOf(int arm, long now, double count)
    {
        Span<double> shares = stackalloc double[BandCount];
        Span<double> exposed = stackalloc double[BandCount];
        var (_, reports, playsPerReport) = WriteShape(now, shares);
        if (reports == 0)
        {
            return Maturity.Whole with { RipeAge = long.MaxValue };
        }

        var plays = WriteExposed(arm + 1, now, exposed);
        var total = 0.0;
        for (var band = 0; band < BandCount; band++)
        {
            var prior = SharedEvidence * shares[band];
            shares[band] = (_bands[arm + 1, band].Reports + prior) / (exposed[band] + (SharedEvidence * playsPerReport));
            total += shares[band];
        }

        var maturity = new Maturity(0, 0, long.MaxValue, 0);
        var inverse = 0.0;
        for (var band = 0; band < BandCount; band++)
        {
            var share = shares[band] / total;
            var ripe = count > 0 ? Math.Clamp(1 - ((plays - exposed[band]) / count), 0, 1) : 1;
            maturity.Share += share * ripe;
            inverse += share / Math.Min(1, ripe + (share * playsPerReport / Math.Max(count, 1)) + 1e-9);
            if (maturity.RipeShare < RipeShare)
            {
                maturity.RipeShare += share;
                maturity.RipeAge = reports < FewestReports ? long.MaxValue : s_edges[band + 1];
            }
        }

        // A few reports say little of the delays, and so move the estimates little.
        maturity.Certainty = Math.Min(maturity.Share, 1 / inverse);
        maturity.Share += (1 - maturity.Share) * FewestReports / (FewestReports + (reports * reports / FewestReports));
        return maturity;
    }

    /// <summary>
    /// The share of the reports that have come at the greatest ages that any play has reached, while none has reached the end of its wait.
    /// Where it is large, more will come at ages that the run has not yet seen.
    /// </summary>
    public double TailAt(long now)
    {
        Span<double> shares = stackalloc double[BandCount];
        var last = WriteShape(now, shares).LastBand;
        return _bands[0, BandCount].Inside > 0 || last < 0 ? 0 : shares[last] + (last > 0 ? shares[last - 1] : 0);
    }

    /// <summary>
    /// Whether none of an arm's plays has had its whole wait, and yet it has had no report, or the run is not several times as old as
    /// its slowest report.
    /// </summary>
    public bool MayBeSlower(int arm)
    {
        var all = default(Band);
        int oldest = 0, slowest = 0;
        for (var band = 0; band < BandCount; band++)
        {
            all += _bands[arm + 1, band];
            oldest = _bands[0, band].Inside > 0 ? band : oldest;
            slowest = _bands[0, band].Reports > 0 ? band : slowest;
        }

        return all.Inside > 0 && _bands[arm + 1, BandCount].Inside == 0 && (all.Reports == 0 || oldest <= slowest + 1);
    }

    public void Write(SnapshotWriter writer, int armCount)
    {
        writer.WriteAll<long>(_oldest);
        _bands.Write(writer, armCount + 1);
    }

    public void Read(SnapshotReader reader, int armCount)
    {
        _oldest = reader.ReadAll<long>();
        _bands.Read(reader, armCount + 1);
    }

    private void Change(int arm, int band, Band change)
    {
        _bands.Writable(0)[band] += change;
        _bands.Writable(arm + 1)[band] += change;
    }

    /// <summary>Writes the share of all arms' reports that each band brings.</summary>
    private (int LastBand, double Reports, double PlaysPerReport) WriteShape(long now, Span<double> shares)
    {
        var plays = WriteExposed(0, now, shares);
        var last = shares.LastIndexOfAnyExcept(0);
        double reports = 0, rate = 0;
        for (var band = 0; band < BandCount; band++)
        {
            reports += _bands[0, band].Reports;
        }

        for (var band = 0; band < BandCount; band++)
        {
            shares[band] = _bands[0, band].Reports / (shares[band] + (plays / (reports + 1)) + 1e-9);
            rate += shares[band];
        }

        for (var band = 0; band < BandCount && rate > 0; band++)
        {
            shares[band] /= rate;
        }

        return (last, reports, rate > 0 ? 1 / rate : 1);
    }

    /// <summary>
    /// Writes how many plays of a row have passed each band, where one inside counts in part, and gives how many there are.
    /// </summary>
    private double WriteExposed(int row, long now, Span<double> exposed)
    {
        var passed = _bands[row, BandCount].Inside;
        for (var band = BandCount - 1; band >= 0; band--)
        {
            ref readonly var cell = ref _bands[row, band];
            var part = ((cell.Inside * (now + 1 - s_edges[band])) - cell.RoundSum) / (s_edges[band + 1] - s_edges[band]);
            exposed[band] = passed + Math.Clamp(part, 0, cell.Inside);
            passed += cell.Inside;
        }

        return passed;
    }

    /// <summary>The plays whose age is in a band now, the sum of their rounds, and the reports that have come at such an age.</summary>
    private readonly record struct Band(double Inside, double RoundSum, double Reports)
    {
        public static Band operator +(Band first, Band second) =>
            new(first.Inside + second.Inside, first.RoundSum + second.RoundSum, first.Reports + second.Reports);
    }
}

/// <summary>How much of an arm's rewards has come.</summary>
/// <param name="Share">The share of what its plays so far will bring in the end.</param>
/// <param name="Certainty">How many plays with all their rewards each of those is worth as evidence.</param>
/// <param name="RipeAge">The age, in rounds, by which nearly all of its rewards have come.</param>
/// <param name="RipeShare">The share that has come by then.</param>
internal record struct Maturity(double Share, double Certainty, long RipeAge, double RipeShare)
{
    public static Maturity Whole { get; } = new(1, 1, 0, 1);
}
