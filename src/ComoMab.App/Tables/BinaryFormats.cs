namespace ComoMab.App;

/// <summary>The formats whose libraries are too large for this package.</summary>
internal interface IBinaryFormats
{
    TableReader OpenWorkbook(UserFile file, TableRequest request);

    TableReader OpenParquet(UserFile file, TableRequest request);

    IRowWriter CreateParquet(Stream output, IReadOnlyList<WrittenColumn> columns);
}

/// <summary>Finds the package ComoMab.Files when it is first needed. A program has only to reference it.</summary>
internal static class BinaryFormats
{
    private static readonly Lazy<IBinaryFormats?> s_found = new(() =>
        Type.GetType("ComoMab.Files.Formats, ComoMab.Files") is { } type ? (IBinaryFormats?)Activator.CreateInstance(type) : null);

    public static IBinaryFormats For(string place, string format) => s_found.Value ?? throw Refuse.Invalid(
        place, $"This is {format}, which needs the package ComoMab.Files.", "Add that package to the program, or use CSV.");
}
