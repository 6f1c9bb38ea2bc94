namespace ComoMab.Files;

/// <summary>The stated limits on what is read from users' files. docs/limits.md lists them.</summary>
internal static class FileLimits
{
    /// <summary>For files that are held whole: JSON, arms and observations.</summary>
    public const long SmallBytes = 64_000_000;

    /// <summary>For traces, history and ratings, which are read row by row.</summary>
    public const long DataBytes = 2_000_000_000;

    /// <summary>For the texts that a workbook's sheets share, which are held at once.</summary>
    public const long SharedTextBytes = 200_000_000;

    /// <summary>For each of the other parts that are held: a workbook's styles and lists, and a row of it.</summary>
    public const int PartBytes = 32_000_000;

    public const int TableColumns = 16_384;

    /// <summary>A few bytes of Parquet can stand for any number of rows.</summary>
    public const long ParquetRows = 200_000_000;

    /// <summary>Arms times columns of a product of lists.</summary>
    public const int ProductCells = 10_000_000;

    public const int Nesting = 32;
    public const int JsonTokens = 12_000_000;
    public const int RowLength = 1_000_000;
    public const int LinesAboveHeader = 100;

    /// <summary>Rows times objectives.</summary>
    public const int TraceValues = 50_000_000;

    /// <summary>Rows times objectives of a table of cases, and cases times the parts of their context.</summary>
    public const int CaseValues = 10_000_000;

    public const int Observations = 1_000_000;
    public const int Users = 1_000_000;

    /// <summary>Items times users.</summary>
    public const int LikeCells = 100_000_000;

    /// <summary>Items times users under cosine diversity, where the run's first event holds them all.</summary>
    public const int CosineLikeCells = 10_000_000;
}
