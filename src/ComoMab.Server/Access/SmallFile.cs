namespace ComoMab.Server;

/// <summary>Reads a file of keys or certificates whole.</summary>
internal static class SmallFile
{
    private const int MostBytes = 16 << 20;

    public static byte[] Read(string path)
    {
        try
        {
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            var bytes = file.CanSeek && file.Length <= MostBytes ? new byte[file.Length] : throw new IOException();
            file.ReadExactly(bytes);
            return bytes;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw Refuse.Invalid(
                Refuse.Quote(path),
                Path.Exists(path) ? "This is no plain file of at most 16 MiB that may be read." : "There is no such file.",
                "Check the path and its permissions.");
        }
    }
}
