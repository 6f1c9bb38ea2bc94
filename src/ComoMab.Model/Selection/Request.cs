namespace ComoMab.Model;

/// <summary>All that one decision is asked with.</summary>
/// <param name="Arms">Which arms it may use.</param>
/// <param name="Context">What it tells of itself.</param>
/// <param name="Key">The caller's key.</param>
/// <param name="Time">When it came.</param>
internal readonly record struct Request(Restriction Arms, RequestContext Context, string? Key, DateTimeOffset? Time)
{
    public static Request Plain { get; } = new(Restriction.None, RequestContext.Empty, null, null);

    public static Request Of(ActionSelected selected) => new(selected.Restriction, selected.Context, selected.Key, selected.Time);
}
