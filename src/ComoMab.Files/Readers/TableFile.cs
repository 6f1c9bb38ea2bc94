namespace ComoMab.Files;

/// <summary>A file with a table, in any format. Its first bytes tell which, whatever its name.</summary>
/// <param name="Path">The file.</param>
/// <param name="Notices">Where sentences on possible slips go; null to drop them.</param>
internal sealed record TableFile(string Path, ICollection<string>? Notices = null)
{
    /// <summary>The sheets of a workbook, whose rows follow each other; none for the first that fits.</summary>
    public IReadOnlyList<string> Sheets { get; init; } = [];

    /// <summary>Whether lines that are no rows are passed over; null where the user has no way to say so.</summary>
    public bool? SkipsBad { get; init; }

    /// <param name="wanted">The columns by which to know the header. They need not all be there.</param>
    /// <param name="isData">Whether the file is one of the large ones that are read row by row.</param>
    public TableReader Open(IReadOnlyList<string> wanted, bool isData)
    {
        var file = new UserFile(Path, isData ? FileLimits.DataBytes : FileLimits.SmallBytes);
        try
        {
            return Open(file, new TableRequest(wanted, Sheets, Notices, SkipsBad));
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

        if (request.Sheets is [var sheet, ..])
        {
            throw file.Invalid($"This is not a workbook, so it has no sheet {Refuse.Quote(sheet)}.", "Leave the sheet out.");
        }

        if (file.Start.StartsWith("PARE"u8) && file.EndsWith("PARE"u8))
        {
            throw file.Invalid("The Parquet file is encrypted.", "Export it again without encryption.");
        }

        // A header of text may begin with the same four letters as Parquet, but then no page header follows them.
        if (file.Start.StartsWith("PAR1\u0015"u8) || (file.Start.StartsWith("PAR1"u8) && file.EndsWith("PAR1"u8)))
        {
            return new ParquetTable(file, request);
        }

        var head = TextFile.Head(file);
        return JsonLinesTable.Holds(head) ? new JsonLinesTable(file, request) : new CsvTable(file, request, head);
    }
}
