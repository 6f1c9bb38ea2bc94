using System.Text;

namespace ComoMab.Model;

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
            && text.AsSpan(0, point).TrimStart('-') is [_, ..] digits && !digits.ContainsAnyExceptInRange('0', '9') ? text[..point] : text;
    }

    public static bool SameColumn(string header, string wanted) =>
        Plain(header).Equals(Plain(wanted), StringComparison.OrdinalIgnoreCase);

    /// <summary>A header's cell on one line, with plain spaces.</summary>
    public static string OnOneLine(string name) =>
        string.Join(' ', name.Split(default(char[]), StringSplitOptions.RemoveEmptyEntries));

    public string Unify(string column, string label)
    {
        // Both ends of an edge name the same nodes.
        var key = (column.Equals("to", StringComparison.OrdinalIgnoreCase) ? "from" : column.ToLowerInvariant(),
            MeaningOf(label));
        return _first.TryAdd(key, label) ? label : _first[key];
    }

    private static string Plain(string name) => Ascii.IsValid(name) && !name.AsSpan().ContainsAnyInRange('\0', ' ')
        ? name
        : OnOneLine(Accents.Composed(name));
}
