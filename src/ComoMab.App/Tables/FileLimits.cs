namespace ComoMab.App;

/// <summary>The stated limits on what is read from users' files. docs/limits.md lists them.</summary>
internal static class FileLimits
{
    /// <summary>For files that are held whole: JSON, arms and observations.</summary>
    public const long SmallBytes = 64_000_000;

    /// <summary>For traces, history and ratings, which are read row by row.</summary>
    public const long DataBytes = 2_000_000_000;

    public const int Nesting = 32;
    public const int JsonTokens = 12_000_000;
    public const int RowLength = 1_000_000;
    public const int LinesAboveHeader = 100;

    /// <summary>Rows times objectives.</summary>
    public const int TraceValues = 50_000_000;

    public const int Observations = 1_000_000;
    public const int Users = 1_000_000;

    /// <summary>Items times users.</summary>
    public const int LikeCells = 100_000_000;

    /// <summary>Items times users under cosine diversity, where the run's first event holds them all.</summary>
    public const int CosineLikeCells = 10_000_000;
}
