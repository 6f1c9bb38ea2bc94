using nietras.SeparatedValues;

namespace ComoMab.Files;

/// <summary>A table in a text file, whose rows Sep finds.</summary>
internal abstract class TextTable(UserFile file, TableRequest request) : TableReader(file, request)
{
    private SepReader? _rows;
    private long _linesAbove;
    private long _nextLine;

    protected SepReader.Row Row => _rows!.Current;

    /// <summary>What to do about a row that is too long.</summary>
    protected abstract string LongRowRemedy { get; }

    public override void Dispose()
    {
        _rows?.Dispose();
        base.Dispose();
    }

    /// <summary>Whether a line opens or closes a block of code in Markdown, as a table that was copied from a chat has.</summary>
    protected static bool IsFence(ReadOnlySpan<char> line) => line.StartsWith("```");

    /// <summary>Goes to the header, or back to it.</summary>
    protected void Start(TableLayout layout, bool hasQuotes)
    {
        var text = TextFile.Open(Source);
        text.ReadBlock(new char[layout.Offset]);
        _linesAbove = layout.LinesAbove;
        _nextLine = _linesAbove + 1;
        _rows?.Dispose();
        try
        {
            _rows = (layout.Options with { DisableQuotesParsing = !hasQuotes }).From(text);
        }
        catch (NotSupportedException)
        {
            throw RowTooLong(_nextLine, LongRowRemedy);
        }
    }

    protected bool MoveNext()
    {
        try
        {
            if (!_rows!.MoveNext())
            {
                return false;
            }
        }
        catch (NotSupportedException)
        {
            // Sep gives up on a row of 16 million characters.
            throw RowTooLong(_nextLine, LongRowRemedy);
        }

        Line = _nextLine;
        _nextLine = _linesAbove + Row.LineNumberToExcl;
        return TextFile.Checked(Source, Row.Span).Length <= FileLimits.RowLength ? true : throw RowTooLong(Line, LongRowRemedy);
    }
}
