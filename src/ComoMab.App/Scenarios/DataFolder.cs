using System.Text.Json;

namespace ComoMab.App;

/// <summary>The one way from a name in a scenario to a file.</summary>
/// <param name="folder">The folder of the scenario's file; null for an inline scenario, which may name none.</param>
internal sealed class DataFolder(string? folder)
{
    public static DataFolder None { get; } = new(null);

    /// <summary>Sentences on possible slips in the files that have been read.</summary>
    public List<string> Notices { get; } = [];

    /// <summary>The table that a path names, or that an object names with its <c>file</c> and <c>sheet</c>.</summary>
    public TableFile TableOf(JsonInput settings) => settings.Kind == JsonValueKind.String
        ? new TableFile(PathOf(settings), Notices)
        : new TableFile(PathOf(settings["file"]), Notices)
        {
            Sheets = TablesJson.ReadLabels(settings.Optional("sheet")),
            SkipsBad = settings.Optional("skipBad")?.Flag() ?? false,
        };

    public string PathOf(JsonInput name)
    {
        var written = name.Text();
        if (folder is null)
        {
            throw Refuse.Invalid(
                name.Place,
                "An inline scenario cannot name a file.",
                "List the arms in the scenario itself, or start the run from a scenario file.");
        }

        // A scenario that was written on Windows may have backslashes in its paths.
        var path = Path.Combine(folder, written);
        path = File.Exists(path) ? path : Path.Combine(folder, written.Replace('\\', '/'));
        return HasContent(path) ? path : throw Refuse.Invalid(
            name.Place,
            File.Exists(path)
                ? $"{Refuse.Printable(path)} is empty, or is not an ordinary file."
                : $"There is no file {(path.Length > 1000 ? Refuse.Quote(path) : Refuse.Printable(path))}.",
            "Give the path of a file with data, relative to the scenario file.");
    }

    /// <summary>Pipes and devices have no length, and opening one might wait for ever.</summary>
    private static bool HasContent(string path)
    {
        try
        {
            return File.Exists(path)
                && (File.ResolveLinkTarget(Path.GetFullPath(path), returnFinalTarget: true) ?? new FileInfo(path))
                    is FileInfo { Exists: true, Length: > 0 };
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }
}
