namespace ComoMab.App;

/// <summary>
/// Gives labels that mean the same one spelling, the first that was met. Otherwise a channel 11.0 beside 11, or a town
/// whose accent is stored in another way, would quietly become a group or a node of its own.
/// </summary>
internal sealed class Labels
{
    private readonly Dictionary<(string Column, string Meaning), string> _first = [];

    /// <summary>
    /// The label without what programs add or change unasked: spaces, a final ".0", the form of accents.
    /// </summary>
    public static string MeaningOf(string label)
    {
        var text = Accents.Composed(label).Replace('\u00A0', ' ').Trim();
        var point = text.IndexOf('.', StringComparison.Ordinal);
        return point > 0 && point < text.Length - 1 && !text.AsSpan(point + 1).ContainsAnyExcept('0')
            && Numeral.IsDigits(text.AsSpan(0, point).TrimStart('-')) ? text[..point] : text;
    }

    public string Unify(string column, string label)
    {
        // Both ends of an edge name the same nodes.
        var key = (column.Equals("to", StringComparison.OrdinalIgnoreCase) ? "from" : column.ToLowerInvariant(),
            MeaningOf(label));
        return _first.TryAdd(key, label) ? label : _first[key];
    }
}
