using System.Runtime.InteropServices;

namespace ComoMab.Benchmarks;

/// <summary>What every part shares: a scratch folder, the tool, the baseline and the scenarios.</summary>
internal sealed class Bench(string? tool, string? baseline, string? scenarios, int rounds) : IDisposable
{
    private static readonly string[] s_ownFolders = ["benchmarks", "examples"];

    private string? _tool = tool;

    public static string Repository { get; } = FindRepository(new DirectoryInfo(AppContext.BaseDirectory));

    /// <summary>The paper's scenario.</summary>
    public static string Wireless => Path.Combine(Repository, "examples", "scenarios", "wireless.json");

    public string Folder { get; } = Directory.CreateTempSubdirectory("comomab-bench-").FullName;

    public string? Baseline => baseline;

    /// <summary>How long a run grows before it is killed for the last time.</summary>
    public int Rounds => rounds;

    /// <summary>The tool as it is deployed: published for this machine, and so compiled ahead of time.</summary>
    public string Tool => _tool ??= Publish();

    /// <summary>Each scenario's name and file.</summary>
    public IEnumerable<(string Name, string File)> Scenarios => Files("*.json")
        .Where(file => !file.EndsWith(".expected.json", StringComparison.Ordinal))
        .Select(file => (Path.GetFileNameWithoutExtension(file), file));

    /// <summary>The scenario of a name, from those given or else the project's own; null if there is none.</summary>
    public Scenario? Find(string name) => Scenarios.Where(found => found.Name == name).Select(found => found.File)
        .Concat(s_ownFolders.Select(folder => Path.Combine(Repository, folder, "scenarios", $"{name}.json")))
        .FirstOrDefault(File.Exists) is { } file ? ScenarioFile.Read(file).Unwrap() : null;

    /// <summary>The files beside the scenarios whose names match a pattern.</summary>
    public IEnumerable<string> Files(string pattern) => Directory
        .EnumerateFiles(scenarios ?? Path.GetDirectoryName(Wireless)!, pattern, SearchOption.AllDirectories).Order(StringComparer.Ordinal);

    public static void Header(params string[] columns)
    {
        Row(columns);
        Row([.. columns.Select(_ => "---")]);
    }

    public static void Row(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    public static double Quantile(IEnumerable<double> values, double share)
    {
        var sorted = values.Order().ToList();
        return sorted[(int)Math.Ceiling(share * sorted.Count) - 1];
    }

    public string PathOf(string name) => Path.Combine(Folder, name);

    /// <summary>Runs a command of the tool on a store in the scratch folder.</summary>
    public Measured Call(string store, params object[] arguments) =>
        Measured.Run(Tool, [.. arguments, "--store", PathOf(store)]);

    public void Dispose() => Directory.Delete(Folder, recursive: true);

    private static string FindRepository(DirectoryInfo? folder) =>
        folder is null ? throw new InvalidOperationException("The benchmarks must run inside the repository.")
        : File.Exists(Path.Combine(folder.FullName, "ComoMab.sln")) ? folder.FullName : FindRepository(folder.Parent);

    private string Publish()
    {
        var project = Path.Combine(Repository, "src", "ComoMab.Cli");
        Measured.Run(
            "dotnet",
            ["publish", project, "-r", RuntimeInformation.RuntimeIdentifier, "-o", PathOf("tool"), "--disable-build-servers"]);
        return Path.Combine(PathOf("tool"), "comomab");
    }
}
