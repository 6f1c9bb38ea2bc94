using System.Buffers;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace ComoMab.Files;

/// <summary>
/// Reads JSON Lines: an object on each line. The columns are the keys of all lines, so the file is read twice. A key within a
/// nested object is joined to its parent's by a point. A null, a NaN and a key that a line lacks are empty cells.
/// </summary>
internal sealed partial class JsonLinesTable : TableReader
{
    private const int MostBrokenLines = 10_000;
    private const string Remedy = "Write one object in braces on each line, as pandas does with orient=\"records\", lines=True.";

    private static readonly JsonReaderOptions s_options = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
        MaxDepth = FileLimits.Nesting,
    };

    private readonly Dictionary<string, int> _indices = new(StringComparer.Ordinal);
    private readonly List<(long Line, int Start, int Length, bool IsNumber)> _cells = [];
    private readonly ArrayBufferWriter<char> _texts = new();
    private readonly ArrayBufferWriter<char> _line = new();
    private readonly ArrayBufferWriter<byte> _bytes = new();
    private char[] _key = new char[256];
    private TextFile _text;
    private ReadOnlyMemory<char> _pending;
    private bool _afterReturn;

    public JsonLinesTable(UserFile file, TableRequest request)
        : base(file, request)
    {
        _text = new TextFile(file);
        var broken = GatherKeys();
        _text.Dispose();
        _text = new TextFile(file);
        Line = 0;
        _afterReturn = false;
        SetHeader(_indices.Count > 0 ? [.. _indices.OrderBy(key => key.Value).Select(key => key.Key.Trim())] : throw broken ?? Empty());
        _cells.Clear();
        _cells.AddRange(new (long, int, int, bool)[_indices.Count]);
    }

    /// <summary>Whether the text begins as JSON does, and as no header of CSV would.</summary>
    public static bool Holds(UserFile file)
    {
        using var text = new TextFile(file);
        return Opening().IsMatch(text.ReadChunk().Span);
    }

    public override bool Next()
    {
        while (ReadLine())
        {
            if (_line.WrittenSpan.Trim() is not ([] or ['#', ..] or ['/', '/', ..]) and var line && Parse(line))
            {
                return true;
            }
        }

        return false;
    }

    public override ReadOnlySpan<char> Cell(int column) =>
        _cells[column] is var cell && cell.Line == Line ? _texts.WrittenSpan.Slice(cell.Start, cell.Length).Trim() : [];

    public override bool IsTyped(int column) => _cells[column] is { IsNumber: true } cell && cell.Line == Line;

    public override void Dispose()
    {
        _text.Dispose();
        base.Dispose();
    }

    [GeneratedRegex("""^\s*((//|#).*\s+)*(\[\s*)?\{\s*("[^"\r\n]*"\s*:|\})""", RegexOptions.NonBacktracking)]
    private static partial Regex Opening();

    /// <summary>A text in quotes, which is kept, or the NaN that Python writes although JSON has none.</summary>
    [GeneratedRegex("""("(?:[^"\\]|\\.)*")|\bNaN\b""", RegexOptions.NonBacktracking)]
    private static partial Regex TextOrNaN();

    /// <summary>Passes over a broken line, which is refused when its turn comes.</summary>
    /// <returns>The refusal of the first such line.</returns>
    private RefusalException? GatherKeys()
    {
        var first = default(RefusalException);
        var count = 0;
        for (var hasMore = true; hasMore;)
        {
            try
            {
                hasMore = Next();
            }
            catch (RefusalException e) when (e.Refusal is { Kind: RefusalKind.Invalid, Location.Line: not null })
            {
                first ??= e;
                hasMore = ++count <= MostBrokenLines ? true : throw first;
            }
        }

        return first;
    }

    private bool ReadLine()
    {
        _line.ResetWrittenCount();
        Line++;
        while (!(_pending = _pending.IsEmpty ? _text.ReadChunk() : _pending).IsEmpty)
        {
            _pending = _afterReturn && _pending.Span[0] == '\n' ? _pending[1..] : _pending;
            _afterReturn = false;
            var end = _pending.Span.IndexOfAny('\r', '\n');
            _line.Write(end < 0 ? _pending.Span : _pending.Span[..end]);
            if (_line.WrittenCount > FileLimits.RowLength)
            {
                throw RowTooLong(Line, Remedy);
            }

            (_afterReturn, _pending) = end < 0 ? (false, default) : (_pending.Span[end] == '\r', _pending[(end + 1)..]);
            if (end >= 0)
            {
                return true;
            }
        }

        return _line.WrittenCount > 0;
    }

    /// <returns>Whether the line has a cell that is not empty.</returns>
    private bool Parse(ReadOnlySpan<char> line)
    {
        if (line.Contains("NaN", StringComparison.Ordinal))
        {
            line = TextOrNaN().Replace(line.ToString(), found => found.Groups[1].Success ? found.Value : "null");
        }

        _bytes.ResetWrittenCount();
        _texts.ResetWrittenCount();
        Encoding.UTF8.GetBytes(line.TrimStart('\uFEFF'), _bytes);
        var reader = new Utf8JsonReader(_bytes.WrittenSpan, s_options);
        try
        {
            if (!reader.Read() || reader.TokenType != JsonTokenType.StartObject)
            {
                throw new JsonException();
            }

            ReadObject(ref reader, 0);
            reader.Read();
            return _texts.WrittenCount > 0;
        }
        catch (Exception e) when (e is JsonException or InvalidOperationException)
        {
            throw BadRow("The line is not a whole JSON object.", Remedy);
        }
    }

    /// <param name="reader">At the object's opening brace.</param>
    /// <param name="prefix">The length of the keys of the objects around it, which stand at the start of the key's buffer.</param>
    private void ReadObject(ref Utf8JsonReader reader, int prefix)
    {
        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            if (prefix + reader.ValueSpan.Length >= _key.Length)
            {
                Array.Resize(ref _key, 2 * (prefix + reader.ValueSpan.Length));
            }

            var length = prefix + reader.CopyString(_key.AsSpan(prefix));
            reader.Read();
            if (reader.TokenType == JsonTokenType.StartObject)
            {
                _key[length] = '.';
                ReadObject(ref reader, length + 1);
            }
            else
            {
                ReadCell(ref reader, IndexOf(_key.AsSpan(0, Math.Min(length, 2 * Limits.NameLength))));
            }
        }
    }

    private void ReadCell(ref Utf8JsonReader reader, int column)
    {
        if (_cells[column].Line == Line)
        {
            var key = _indices.First(each => each.Value == column).Key;
            throw BadRow($"The key {Refuse.Quote(key)} is repeated.", "Keep one.");
        }

        var start = _texts.WrittenCount;
        var first = (int)reader.TokenStartIndex;
        var kind = reader.TokenType;
        if (kind == JsonTokenType.String)
        {
            _texts.Advance(reader.CopyString(_texts.GetSpan(reader.ValueSpan.Length)));
        }
        else if (kind != JsonTokenType.Null)
        {
            reader.Skip();
            Encoding.UTF8.GetChars(_bytes.WrittenSpan[first..(int)reader.BytesConsumed], _texts);
        }

        _cells[column] = (Line, start, _texts.WrittenCount - start, kind == JsonTokenType.Number);
    }

    private int IndexOf(ReadOnlySpan<char> key)
    {
        if (!_indices.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(key, out var column))
        {
            _indices[key.ToString()] = column = _indices.Count < FileLimits.TableColumns ? _indices.Count : throw TooManyColumns();
            _cells.Add(default);
        }

        return column;
    }
}
