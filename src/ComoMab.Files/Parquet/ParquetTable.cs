using ParquetSharp;
using ParquetSharp.Arrow;

namespace ComoMab.Files;

/// <summary>
/// A Parquet file as a table. It holds a batch of rows at a time, and of that only the columns whose cells are asked for. A field of a
/// struct is joined to its parent's name by a point; lists and maps are left out.
/// </summary>
internal sealed class ParquetTable : TableReader
{
    private const string Kind = "Parquet file";
    private const int BatchRows = 1 << 14;

    private readonly List<ParquetColumn> _columns = [];
    private readonly ParquetFileReader _footer;
    private readonly FileReader _reader;
    private readonly long _rows;

    /// <summary>The columns in the order in which they are asked whether a row is empty.</summary>
    private readonly int[] _likelyFilled;

    /// <summary>The text that was last asked for in each column, and its row.</summary>
    private readonly (long Line, string Text)[] _texts;
    private double _unpackedBytes;

    public ParquetTable(UserFile file, TableRequest request)
        : base(file, request)
    {
        _footer = file.Decode(Kind, () => new ParquetFileReader(file.Open()));
        _rows = _footer.FileMetaData.NumRows;
        if (_rows > FileLimits.ParquetRows)
        {
            throw file.TooLarge($"The file has more than the limit of {Refuse.Count(FileLimits.ParquetRows)} rows.", "Use a part of it.");
        }

        _reader = _footer.FileMetaData.NumColumns <= FileLimits.TableColumns ? file.Decode(Kind, OpenRows) : throw TooManyColumns();
        SetHeader(file.Decode(Kind, OpenColumns));
        _texts = new (long, string)[ColumnCount];
        _likelyFilled = ColumnCount > 0
            ? [.. Enumerable.Range(0, ColumnCount).OrderByDescending(column => HeaderRow.Matches([Columns[column]], request.Wanted))]
            : throw Empty();
    }

    public override string LineWord => "row";

    public override ReadOnlySpan<char> Cell(int column)
    {
        if (_texts[column].Line != Line)
        {
            _texts[column] = (Line, Source.Decode(Kind, () => Loaded(column).Text(Line - 1)));
        }

        return _texts[column].Text is { Length: <= FileLimits.RowLength } text ? text : throw RowTooLong(Line, "Shorten its texts.");
    }

    public override bool IsTyped(int column) => _columns[column].IsNumber;

    public override bool TryNumber(int column, out double value)
    {
        value = Loaded(column).Number(Line - 1) ?? double.NaN;
        return double.IsFinite(value) || base.TryNumber(column, out value);
    }

    public override void Dispose()
    {
        _columns.ForEach(column => column.Dispose());
        _reader.Dispose();
        _footer.Dispose();
        base.Dispose();
    }

    protected override bool ReadRow()
    {
        while (Line < _rows)
        {
            Line++;
            foreach (var column in _likelyFilled)
            {
                if (!Cell(column).IsEmpty)
                {
                    return true;
                }
            }
        }

        return false;
    }

    private FileReader OpenRows()
    {
        using var pages = ReaderProperties.GetDefaultReaderProperties();
        pages.EnableBufferedStream();
        pages.EnablePageChecksumVerification();
        using var batches = ArrowReaderProperties.GetDefault();
        batches.BatchSize = BatchRows;
        batches.PreBuffer = false;
        batches.UseThreads = false;

        // A text that many rows repeat is then held once. Arrow cannot do that with the delta encodings.
        for (var leaf = 0; leaf < _footer.FileMetaData.NumColumns; leaf++)
        {
            batches.SetReadDictionary(leaf, _footer.FileMetaData.Schema.Column(leaf).PhysicalType == PhysicalType.ByteArray && !Chunks(leaf)
                .Any(chunk => chunk.Encodings.Any(encoding => encoding is Encoding.DeltaByteArray or Encoding.DeltaLengthByteArray)));
        }

        return new FileReader(Source.Open(), pages, batches);
    }

    /// <returns>Their names.</returns>
    private string[] OpenColumns()
    {
        var names = new List<string>();
        for (var leaf = 0; leaf < _footer.FileMetaData.NumColumns; leaf++)
        {
            if (_footer.FileMetaData.Schema.Column(leaf) is { MaxRepetitionLevel: 0 } column)
            {
                // pandas stores an index that has no name in a column of its own, as it does in CSV.
                using var path = column.Path;
                using var type = column.LogicalType;
                names.Add(column.Name.StartsWith("__index_level_", StringComparison.Ordinal) ? "" : path.ToDotString().Trim());
                _columns.Add(new ParquetColumn(_reader, leaf, type is IntervalLogicalType));
            }
        }

        return [.. names];
    }

    private IEnumerable<ColumnChunkMetaData> Chunks(int leaf)
    {
        for (var at = 0; at < _footer.FileMetaData.NumRowGroups; at++)
        {
            using var group = _footer.RowGroup(at);
            using var chunk = group.MetaData.GetColumnChunkMetaData(leaf);
            yield return chunk;
        }
    }

    private ParquetColumn Loaded(int column) => Line <= _columns[column].End ? _columns[column] : Load(_columns[column]);

    private ParquetColumn Load(ParquetColumn column) => Source.Decode(Kind, () =>
    {
        // What the footer admits to is refused before any of it is read.
        _unpackedBytes += column.End == 0 ? Chunks(column.Leaf).Sum(chunk => (double)chunk.TotalUncompressedSize) : 0;
        while (column.End < Line)
        {
            if (_unpackedBytes > Source.MostBytes)
            {
                throw Source.UnpacksPast(Source.MostBytes);
            }

            if (!column.ReadBatch() || column.End > _rows)
            {
                throw Source.Damaged(Kind);
            }
        }

        return column;
    });
}
