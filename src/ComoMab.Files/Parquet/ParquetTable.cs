using Parquet;
using Parquet.Meta;
using Parquet.Schema;

namespace ComoMab.Files;

/// <summary>
/// A Parquet file as a table. It holds one row group at a time, and of that only the columns whose cells are asked for. A field of a
/// struct is joined to its parent's name by a point; lists and maps are left out.
/// </summary>
internal sealed class ParquetTable : TableReader
{
    private const string Kind = "Parquet file";

    /// <summary>A short text takes a few times its bytes, in an array of its own.</summary>
    private const int HeldPerTextByte = 4;

    private readonly ParquetReader _reader;
    private readonly ParquetColumn[] _columns;

    /// <summary>The columns in the order in which they are asked whether a row is empty.</summary>
    private readonly int[] _likelyFilled;
    private readonly long[] _heldBytes;
    private long _unpackedBytes;
    private int _group = -1;
    private int _row;
    private long _groupRows;

    public ParquetTable(UserFile file, TableRequest request)
        : base(file, request)
    {
        _reader = file.Decode(Kind, () =>
        {
            ParquetChecks.CheckFooter(file);
            return ParquetReader.CreateAsync(new BufferedStream(file.Open())).GetAwaiter().GetResult();
        });
        _columns = file.Decode(Kind, ReadColumns);
        _heldBytes = new long[_columns.Length];

        // pandas stores an index that has no name in a column of its own, as it does in CSV.
        SetHeader([.. _columns.Select(column => string.Join('.', column.Field.Path.ToList()).Trim())
            .Select(name => name.StartsWith("__index_level_", StringComparison.Ordinal) ? "" : name)]);
        _likelyFilled = ColumnCount > 0
            ? [.. Enumerable.Range(0, ColumnCount).OrderByDescending(column => HeaderRow.Matches([Columns[column]], request.Wanted))]
            : throw Empty();
        if (_reader.RowGroups.Sum(group => (double)Math.Max(0, group.RowCount)) > FileLimits.ParquetRows)
        {
            throw file.TooLarge($"The file has more than the limit of {Refuse.Count(FileLimits.ParquetRows)} rows.", "Use a part of it.");
        }
    }

    public override string LineWord => "row";

    protected override bool ReadRow()
    {
        while (Advance())
        {
            foreach (var column in _likelyFilled)
            {
                if (!Loaded(column).IsEmpty(_row))
                {
                    return true;
                }
            }
        }

        return false;
    }

    public override ReadOnlySpan<char> Cell(int column) => Loaded(column).Text(_row) is var text && text.Length <= FileLimits.RowLength
        ? text
        : throw RowTooLong(Line, "Shorten its texts.");

    public override bool IsTyped(int column) => _columns[column].IsNumber;

    public override bool TryNumber(int column, out double value)
    {
        var quick = Loaded(column).Number(_row);
        value = quick.GetValueOrDefault();
        return quick is not null || base.TryNumber(column, out value);
    }

    private bool Advance()
    {
        for (_row++; _row >= _groupRows; _row = 0)
        {
            if (_group + 1 == _reader.RowGroupCount)
            {
                return false;
            }

            _groupRows = _reader.RowGroups[++_group].RowCount is >= 0 and var rows ? rows : throw Source.Damaged(Kind);
        }

        Line++;
        return true;
    }

    private ParquetColumn[] ReadColumns()
    {
        var durations = _reader.Metadata!.Schema.Count <= FileLimits.TableColumns ? Durations() : throw TooManyColumns();
        var asBytes = _reader.Metadata.Schema.ToDictionary(element => element, ParquetColumn.AsBytes);
        return [.. _reader.Schema.GetDataFields().Where(field => field.MaxRepetitionLevel == 0)
            .Select(field => asBytes[field.SchemaElement!]?.Invoke(field) ?? ParquetColumn.For(field, field is TimeDataField time
                ? time.Precision switch { TimeUnitPrecision.Millis => 1e-3m, TimeUnitPrecision.Micros => 1e-6m, _ => 1e-9m }
                : field.Path.Length == 1 && durations.TryGetValue(field.Name, out var tick) ? tick : null))
            .OfType<ParquetColumn>()];
    }

    private Dictionary<string, decimal> Durations() =>
        _reader.Metadata!.KeyValueMetadata?.Find(pair => pair.Key == "ARROW:schema")?.Value is { } encoded
            ? new ArrowSchema(Convert.FromBase64String(encoded)).Durations()
            : [];

    private ParquetColumn Loaded(int column) => _columns[column].Group == _group ? _columns[column] : Load(column);

    private ParquetColumn Load(int index) => Source.Decode(Kind, () =>
    {
        var column = _columns[index];
        var group = _reader.RowGroups[_group];
        var chunk = group.GetMetadata(column.Field)!.MetaData!;
        if (column.Group < 0)
        {
            // What the footer admits to is refused before any of it is read.
            var admitted = _reader.RowGroups.Sum(each => (double)each.GetMetadata(column.Field)!.MetaData!.TotalUncompressedSize);
            _ = admitted <= Source.MostBytes ? admitted : throw Source.UnpacksPast(Source.MostBytes);
        }

        var (bytes, encodings) = ParquetChecks.CheckPages(Source, chunk, _groupRows);
        _heldBytes[index] = (_groupRows * column.BytesPerRow) + (chunk.Type == Parquet.Meta.Type.BYTE_ARRAY ? HeldPerTextByte * bytes : 0);
        if ((_unpackedBytes += bytes) > Source.MostBytes)
        {
            throw Source.UnpacksPast(Source.MostBytes);
        }

        if (_heldBytes.Sum() > FileLimits.RowGroupBytes || bytes > FileLimits.RowGroupBytes)
        {
            throw Source.UnpacksPast(FileLimits.RowGroupBytes, "A row group", "Write the file with smaller row groups.");
        }

        // The library reads such pages wrongly.
        if (encodings.Contains(Encoding.RLE))
        {
            throw Source.Invalid(
                $"The column {Refuse.Quote(Columns[index])} holds true and false in run-length pages, which cannot be read.",
                "Write it as 0 and 1, or write the file with pages of version 1.0, as pyarrow does by default.");
        }

        column.Load(group);
        column.Group = _group;
        return column;
    });
}
