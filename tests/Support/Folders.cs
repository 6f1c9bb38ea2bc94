namespace ComoMab.Tests;

/// <summary>Where tests find their files.</summary>
internal static class Folders
{
    public static string Repository { get; } = FindRepository();

    /// <summary>A path below the reference scenarios. Skips the calling [SkippableFact] when they are absent.</summary>
    public static string Reference(string path)
    {
        var root = Environment.GetEnvironmentVariable("COMOMAB_REFERENCE_DATA");
        Skip.If(string.IsNullOrEmpty(root), "Set COMOMAB_REFERENCE_DATA to the folder of reference scenarios.");
        return Path.GetFullPath(Path.Combine(root, path));
    }

    private static string FindRepository()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "ComoMab.sln")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("The tests must run inside the repository.");
        }

        return folder.FullName;
    }
}
