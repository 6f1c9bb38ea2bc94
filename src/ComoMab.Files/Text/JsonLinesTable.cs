using System.Text.Json;
using System.Text.RegularExpressions;

namespace ComoMab.Files;

/// <summary>
/// Reads JSON Lines: an object on each line. The columns are the keys of all lines, so the file is read twice. A key within a
/// nested object is joined to its parent's by a point. A null, a NaN and a key that a line lacks are empty cells. Comments and the
/// lines of a Markdown fence are passed over.
/// </summary>
internal sealed partial class JsonLinesTable : TextTable
{
    private const int MostBrokenLines = 10_000;
    private const string Remedy = "Write one object in braces on each line, as pandas does with orient=\"records\", lines=True.";
    private const string NoObject = "The line is not a whole JSON object.";

    private static readonly JsonDocumentOptions s_options = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
        MaxDepth = FileLimits.Nesting,
    };

    private readonly OrderedDictionary<string, int> _indices = new(StringComparer.Ordinal);
    private readonly Dictionary<int, (string Text, bool IsNumber)> _cells = [];

    /// <summary>For each key, the count and the sum of its values. The sum is NaN unless all are whole numbers.</summary>
    private readonly List<(long Count, double Sum)> _wholes = [];

    public JsonLinesTable(UserFile file, TableRequest request)
        : base(file, request)
    {
        // A broken line is refused when its turn comes.
        var first = default(RefusalException);
        Start(new TableLayout('~'), hasQuotes: false);
        for (var broken = 0; MoveNext();)
        {
            if (Parse() is { } problem)
            {
                first ??= BadRow(problem, Remedy);
                broken += broken < MostBrokenLines ? 1 : throw first;
            }
        }

        Start(new TableLayout('~'), hasQuotes: false);
        Line = 0;
        SetHeader(_indices.Count > 0 ? [.. _indices.Keys.Select(key => key.Trim())] : throw first ?? Empty());
    }

    protected override string LongRowRemedy => Remedy;

    /// <summary>Whether the text begins as JSON does, and as no header of CSV would.</summary>
    public static bool Holds(string head) => Opening().IsMatch(head);

    public override ReadOnlySpan<char> Cell(int column) => _cells.GetValueOrDefault(column).Text.AsSpan().Trim();

    public override bool IsTyped(int column) => _cells.GetValueOrDefault(column).IsNumber;

    public override double? MeanIfMilliseconds(int column) => _wholes[column] is (var count, > 0 and var sum) ? sum / count : null;

    protected override bool ReadRow()
    {
        while (MoveNext())
        {
            if (Parse() is { } problem)
            {
                PassOverOrRefuse(problem, Remedy);
            }
            else if (_cells.Values.Any(cell => cell.Text.Length > 0))
            {
                return true;
            }
        }

        return false;
    }

    [GeneratedRegex("""^\s*((//|#|```).*\s+)*(\[\s*)?\{\s*("[^"\r\n]*"\s*:|\})""", RegexOptions.NonBacktracking)]
    private static partial Regex Opening();

    /// <summary>A text in quotes, which is kept, or the NaN or Infinity that Python writes although JSON has none.</summary>
    [GeneratedRegex("""("(?:[^"\\]|\\.)*")|\bNaN\b|-?\bInfinity\b""", RegexOptions.NonBacktracking)]
    private static partial Regex TextOrNaN();

    /// <returns>What is wrong with the current line; null if nothing is.</returns>
    private string? Parse()
    {
        _cells.Clear();
        var line = Row.Span.TrimStart('\uFEFF').Trim().ToString();
        if (line is [] or ['#', ..] or ['/', '/', ..] || IsFence(line))
        {
            return null;
        }

        if (line.Contains("NaN", StringComparison.Ordinal) || line.Contains("Infinity", StringComparison.Ordinal))
        {
            line = TextOrNaN().Replace(
                line, found => found.Value switch { "NaN" => "null", ['"', ..] => found.Value, _ => $"\"{found}\"" });
        }

        try
        {
            using var document = JsonDocument.Parse(line, s_options);
            return ReadObject(document.RootElement, "");
        }
        catch (Exception e) when (e is JsonException or InvalidOperationException)
        {
            return NoObject;
        }
    }

    /// <inheritdoc cref="Parse"/>
    private string? ReadObject(JsonElement members, string prefix)
    {
        foreach (var member in members.EnumerateObject())
        {
            var key = prefix + member.Name;
            key = key[..Math.Min(key.Length, 2 * Limits.NameLength)];
            var problem = member.Value.ValueKind == JsonValueKind.Object ? ReadObject(member.Value, key + ".") : Add(key, member.Value);
            if (problem is not null)
            {
                return problem;
            }
        }

        return null;
    }

    /// <inheritdoc cref="Parse"/>
    private string? Add(string key, JsonElement value)
    {
        if (!_indices.TryGetValue(key, out var column))
        {
            column = _indices.Count < FileLimits.TableColumns ? _indices.Count : throw TooManyColumns();
            _indices.Add(key, column);
            _wholes.Add(default);
        }

        var isNumber = value.ValueKind == JsonValueKind.Number;
        if (ColumnCount == 0 && value.ValueKind != JsonValueKind.Null)
        {
            var (count, sum) = _wholes[column];
            _wholes[column] = (count + 1, isNumber && value.TryGetInt64(out var whole) ? sum + whole : double.NaN);
        }

        var text = value.ValueKind is JsonValueKind.String or JsonValueKind.Null ? value.GetString() : value.GetRawText();
        return _cells.TryAdd(column, (text ?? "", isNumber)) ? null : $"The key {Refuse.Quote(key)} is repeated.";
    }
}
