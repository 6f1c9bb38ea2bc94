namespace ComoMab.Model;

/// <summary>Which arms one decision may use: what the caller wrote, and the arms that it meant at the time.</summary>
internal sealed record Restriction
{
    public static Restriction None { get; } = new();

    public Selected Without { get; init; } = Selected.Nothing;

    public Selected Only { get; init; } = Selected.Nothing;

    public Selected With { get; init; } = Selected.Nothing;

    public bool IsEmpty => Without.IsEmpty && Only.IsEmpty && With.IsEmpty;

    /// <summary>Whether an action of these arms meets it.</summary>
    public bool Allows(int[] arms) => With.Arms.All(arms.Contains) && Array.TrueForAll(
        arms, arm => Without.Arms.Span.BinarySearch(arm) < 0 && (Only.IsEmpty || Only.Arms.Span.BinarySearch(arm) >= 0));
}

/// <param name="Texts">Names and <c>COLUMN=VALUE</c>s; empty where only the arms are recorded.</param>
/// <param name="Arms">The arms, in rising order.</param>
internal sealed record Selected(ValueList<string> Texts, ValueList<int> Arms)
{
    public static Selected Nothing { get; } = new(ValueList<string>.Empty, ValueList<int>.Empty);

    public bool IsEmpty => Texts.Count + Arms.Count == 0;

    public static Selected Of(IEnumerable<int> arms) => new(ValueList<string>.Empty, arms.ToValueList());
}
