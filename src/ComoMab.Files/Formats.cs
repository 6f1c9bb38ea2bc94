namespace ComoMab.Files;

/// <summary>What this package adds. <see cref="BinaryFormats"/> finds it by its name.</summary>
internal sealed class Formats : IBinaryFormats
{
    public TableReader OpenWorkbook(UserFile file, TableRequest request) => new SheetTable(file, request);

    public TableReader OpenParquet(UserFile file, TableRequest request) => new ParquetTable(file, request);

    public IRowWriter CreateParquet(Stream output, IReadOnlyList<WrittenColumn> columns) => new ParquetRowWriter(output, columns);
}
