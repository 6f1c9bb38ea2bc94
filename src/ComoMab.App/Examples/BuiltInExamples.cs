using System.Text;

namespace ComoMab.App;

/// <summary>The scenarios of examples/scenarios, embedded so that an installed tool can write them out.</summary>
internal static class BuiltInExamples
{
    private const string Schema = "scenario.schema.json";
    private const string SchemaFolderInSource = "../../schema/";

    private static readonly (string Name, string[] Data, string Description)[] s_examples =
    [
        ("wireless", [], "The paper's experiment: a channel and a rate for each of two users"),
        ("recommender", ["recommender-ratings.csv"], "3 of 14 films, for likes and their variance (synthetic ratings)"),
        ("recommender-cosine", ["recommender-ratings.csv"], "The same films, for likes and cosine diversity"),
        ("routing", ["routing-links.csv"], "A route with little delay and energy (a synthetic network)"),
        ("radio-links", ["radio-links.csv"], "A channel for each of three senders, from a trace (synthetic)"),
        ("slots", ["slots-rates.csv"], "An item for each of three ordered slots, with both as features (synthetic)"),
        ("models", ["models-answers.csv", "models-requests.csv"], "A model for each request, within a mean cost (synthetic)"),
        ("ranking", [], "A list of 3 out of 8 articles, with a cap on paid ones (synthetic)"),
        ("page", [], "Three knobs of a page, with one sale for the whole page (synthetic)"),
        ("live", ["live-history.csv"], "Live use: 2 of 6 tiles for a page, starting from history (synthetic)"),
    ];

    public static IReadOnlyList<(string Name, string Description)> All { get; } =
        Array.ConvertAll(s_examples, example => (example.Name, example.Description));

    /// <summary>
    /// Writes an example into a folder, and gives the paths: the scenario, its data and the schema. If one of them is
    /// there with other content, nothing is written.
    /// </summary>
    public static IReadOnlyList<string> Write(string name, string folder)
    {
        var data = Array.Find(s_examples, example => example.Name == name).Data ?? throw Refuse.Invalid(
            $"example {Refuse.Quote(name)}",
            "There is no such example.",
            Spelling.Suggest(name, All.Select(example => example.Name)));
        string[] names = [$"{name}.json", .. data, Schema];
        var files = Array.ConvertAll(names, file => (Path: Path.Combine(folder, file), Bytes: ContentOf(file)));
        try
        {
            var missing = Array.FindAll(files, file => !IsThere(file.Path, file.Bytes));
            Directory.CreateDirectory(folder.Length > 0 ? folder : ".");
            foreach (var (path, bytes) in missing)
            {
                using var stream = new FileStream(path, FileMode.CreateNew, FileAccess.Write);
                stream.Write(bytes);
            }
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw Refuse.Invalid(
                Refuse.Printable(folder),
                $"The example cannot be written: {Refuse.Printable(e.Message)}",
                "Choose another folder.");
        }

        return Array.ConvertAll(files, file => file.Path);
    }

    private static bool IsThere(string path, byte[] bytes)
    {
        var same = new FileInfo(path) is { Exists: true } file && file.Length == bytes.Length
            && File.ReadAllBytes(path).SequenceEqual(bytes);
        return same || !Path.Exists(path) ? same : throw Refuse.Conflict(
            Refuse.Printable(path), "It exists, and differs from the example's.", "Move it, or choose another folder.");
    }

    private static byte[] ContentOf(string file)
    {
        var assembly = typeof(BuiltInExamples).Assembly;
        using var reader = new StreamReader(assembly.GetManifestResourceStream($"Examples/{file}")!);
        return Encoding.UTF8.GetBytes(reader.ReadToEnd().Replace(SchemaFolderInSource, "", StringComparison.Ordinal));
    }
}
