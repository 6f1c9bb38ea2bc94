namespace ComoMab.Server;

/// <summary>The files that are built into the server, which reads none from a disk.</summary>
internal static class EmbeddedFiles
{
    public static IEnumerable<string> Names => typeof(EmbeddedFiles).Assembly.GetManifestResourceNames();

    public static byte[] Read(string name)
    {
        using var stream = typeof(EmbeddedFiles).Assembly.GetManifestResourceStream(name)
            ?? throw new ArgumentException($"No file {name} is built in.", nameof(name));
        var bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return bytes;
    }
}
