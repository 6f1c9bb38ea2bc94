using System.IO.Compression;
using System.IO.Hashing;

namespace ComoMab.Files;

/// <summary>Checks the zip archive that a workbook is, before any part of it is parsed.</summary>
internal static class Archive
{
    private const int MostParts = 10_000;

    /// <summary>Refuses what is no <c>.xlsx</c>, unpacks past the limits, or fails a checksum, which .NET does not look at.</summary>
    public static void Check(UserFile file)
    {
        if (file.Start is not [0x50, ..])
        {
            throw file.Invalid(
                "The workbook is encrypted, or has the old .xls format.", "Open it, remove any password, and save it as .xlsx or CSV.");
        }

        using var zip = new ZipArchive(file.Open());
        if (zip.Entries.Count > MostParts)
        {
            throw file.TooLarge($"The workbook has more than the limit of {Refuse.Count(MostParts)} parts.", "Save the one sheet alone.");
        }

        if (zip.Entries.Sum(entry => (double)entry.Length) > FileLimits.DataBytes)
        {
            throw file.UnpacksPast(FileLimits.DataBytes, "The workbook");
        }

        if (zip.Entries.Any(entry => entry.Length > FileLimits.PartBytes && IsList(entry)))
        {
            throw file.UnpacksPast(FileLimits.PartBytes, "A list of the workbook's parts", "Save the one sheet alone.");
        }

        if (!zip.Entries.Any(IsList) || zip.GetEntry("xl/workbook.bin") is not null || zip.Entries.Any(entry => entry.IsEncrypted))
        {
            throw NoWorkbook(file);
        }

        foreach (var entry in zip.Entries)
        {
            using var part = entry.Open();
            var checksum = new Crc32();
            checksum.Append(part);
            if (checksum.GetCurrentHashAsUInt32() != entry.Crc32)
            {
                throw file.Damaged("workbook");
            }
        }
    }

    public static RefusalException NoWorkbook(UserFile file) => file.Invalid(
        "This is an archive, or a document other than an .xlsx workbook.", "Unpack it, or save the table as .xlsx or CSV.");

    private static bool IsList(ZipArchiveEntry entry) => entry.Name.EndsWith(".rels", StringComparison.OrdinalIgnoreCase)
        || entry.Name.Equals("[Content_Types].xml", StringComparison.OrdinalIgnoreCase);
}
