namespace ComoMab.Files;

/// <summary>A file with a table, in any format. Its first bytes tell which, whatever its name.</summary>
/// <param name="Path">The file.</param>
/// <param name="Sheet">The sheet of a workbook; null for the first.</param>
/// <param name="Notices">Where sentences on possible slips go; null to drop them.</param>
internal sealed record TableFile(string Path, string? Sheet = null, ICollection<string>? Notices = null)
{
    /// <param name="wanted">The columns by which to know the header. They need not all be there.</param>
    /// <param name="isData">Whether the file is one of the large ones that are read row by row.</param>
    public TableReader Open(IReadOnlyList<string> wanted, bool isData)
    {
        var file = new UserFile(Path, isData ? FileLimits.DataBytes : FileLimits.SmallBytes);
        try
        {
            return Open(file, new TableRequest(wanted, Sheet, Notices));
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    private static TableReader Open(UserFile file, TableRequest request)
    {
        if (file.Start is [0x50, 0x4B, 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..])
        {
            return new SheetTable(file, request);
        }

        if (request.Sheet is not null)
        {
            throw file.Invalid($"This is not a workbook, so it has no sheet {Refuse.Quote(request.Sheet)}.", "Leave the sheet out.");
        }

        if (file.Start.StartsWith("PARE"u8) && file.EndsWith("PARE"u8))
        {
            throw file.Invalid("The Parquet file is encrypted.", "Export it again without encryption.");
        }

        // A header of text may begin with the same four letters as Parquet, but then no page header follows them.
        return file.Start.StartsWith("PAR1\u0015"u8) || (file.Start.StartsWith("PAR1"u8) && file.EndsWith("PAR1"u8))
            ? new ParquetTable(file, request)
            : JsonLinesTable.Holds(file) ? new JsonLinesTable(file, request) : new CsvTable(file, request);
    }
}
