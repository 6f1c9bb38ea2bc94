namespace ComoMab.Model;

/// <summary>
/// The unreported plays of a row that has no observation in an objective without a default. Those still open count as the worst
/// reward, which spreads early decisions. Those that expired are forgotten, so that an outage shuts no arm out.
/// </summary>
/// <remarks>
/// Forgetting alone would let a row that never reports take over, since it would always look new. So its expired plays go on
/// counting during a <em>rest</em>, which lasts until other rows have been heard from, and doubles after each further try.
/// </remarks>
internal struct Silence
{
    private const int FirstRest = 16;
    private const int MostDoublings = 20;

    private double _open;
    private double _expired;
    private long _asOf;
    private long _restsUntilHeard;
    private int _tries;

    /// <summary>How many worst rewards the row counts as having had.</summary>
    /// <param name="round">The round that is being decided.</param>
    /// <param name="heard">How many observations the objective has had, over all rows.</param>
    /// <param name="forgetting">The run's half-life.</param>
    public readonly double CountAt(long round, long heard, Forgetting forgetting) =>
        (_open + (heard < _restsUntilHeard ? _expired : 0)) is > 0 and var count ? count * forgetting.Decay(_asOf, round) : 0;

    public void Open(long round, long heard, Forgetting forgetting)
    {
        var weight = WeightOf(round, forgetting);
        _open += weight;
        if (_expired > 0 && heard >= _restsUntilHeard)
        {
            Rest(heard, forgetting);
        }
    }

    public void Close(long round, bool hasExpired, long heard, Forgetting forgetting)
    {
        var weight = WeightOf(round, forgetting);
        _open = _open - weight is > 1e-9 and var left ? left : 0;
        _expired += hasExpired ? weight : 0;
        if (hasExpired && _tries == 0)
        {
            Rest(heard, forgetting);
        }
    }

    private void Rest(long heard, Forgetting forgetting) => _restsUntilHeard =
        heard + (long)Math.Min((long)FirstRest << Math.Min(_tries++, MostDoublings), Math.Max(FirstRest, forgetting.HalfLife));

    /// <summary>Brings the counts up to a round, if it is a later one, and gives the weight of a play in it.</summary>
    private double WeightOf(long round, Forgetting forgetting)
    {
        var fade = forgetting.Decay(_asOf, round);
        _open *= fade;
        _expired *= fade;
        _asOf = Math.Max(_asOf, round);
        return forgetting.Decay(round, _asOf);
    }
}
