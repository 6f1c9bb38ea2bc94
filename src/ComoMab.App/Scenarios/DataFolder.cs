namespace ComoMab.App;

/// <summary>The one way from a name in a scenario to a file.</summary>
/// <param name="folder">The folder of the scenario's file; null for an inline scenario, which may name none.</param>
internal sealed class DataFolder(string? folder)
{
    public static DataFolder None { get; } = new(null);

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
        return File.Exists(path) ? path : throw Refuse.Invalid(
            name.Place,
            $"There is no file {Refuse.Quote(written)} in {Refuse.Printable(folder.Length > 0 ? folder : "this folder")}.",
            "Give its path, relative to the scenario file.");
    }
}
