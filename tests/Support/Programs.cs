namespace ComoMab.Tests;

internal static class Programs
{
    /// <summary>The path of an installed program. Skips the calling [SkippableFact] when there is none.</summary>
    public static string Find(string name)
    {
        var path = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator).Append("/usr/sbin")
            .Select(folder => Path.Combine(folder, name)).FirstOrDefault(File.Exists);
        Skip.If(path is null, $"It needs {name}.");
        return path;
    }
}
