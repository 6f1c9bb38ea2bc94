namespace ComoMab.Cli;

/// <summary>A file that a command writes: it appears whole or not at all, and never in place of a database.</summary>
internal sealed class OutputFile : IDisposable
{
    private readonly string _path;
    private readonly string? _draft;

    /// <summary>
    /// Opens a draft beside the file, so that a path that cannot be written is refused before any work.
    /// </summary>
    /// <param name="path">The file. One that exists keeps its mode.</param>
    /// <param name="isPrivate">Whether a new one is for its owner alone.</param>
    public OutputFile(string path, bool isPrivate = false)
    {
        try
        {
            var named = new FileInfo(path);
            var existing = named.LinkTarget is null
                ? named
                : named.ResolveLinkTarget(returnFinalTarget: true) as FileInfo ?? named;
            _path = existing.FullName;
            if (existing.Exists && existing.Length > 0 && IsDatabase(path))
            {
                throw Refuse.Invalid(path, "This is a SQLite database, which would be lost.", "Name another file.");
            }

            // What has no content to lose may be a device or a pipe, such as /dev/stdout, and is written in place.
            var isPlain = existing.Exists ? existing.Length > 0 : !Path.Exists(path) && named.LinkTarget is null;
            _draft = isPlain ? $"{_path}.{Environment.ProcessId}.part" : null;
            var options = new FileStreamOptions
            {
                Mode = FileMode.Create,
                Access = FileAccess.Write,
                Share = FileShare.ReadWrite,
                BufferSize = 0,
            };
            if (!OperatingSystem.IsWindows() && (isPrivate || existing.Exists))
            {
                options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
            }

            Stream = new FileStream(_draft ?? path, options);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw Refuse.Invalid(
                Refuse.Quote(path),
                "The file cannot be written.",
                "Name a file in a folder that exists and is writable.");
        }
    }

    public Stream Stream { get; }

    public void Commit()
    {
        Stream.Dispose();
        if (_draft is not null)
        {
            if (!OperatingSystem.IsWindows() && File.Exists(_path))
            {
                File.SetUnixFileMode(_draft, File.GetUnixFileMode(_path));
            }

            File.Move(_draft, _path, overwrite: true);
        }
    }

    public void Dispose()
    {
        Stream.Dispose();
        if (_draft is not null)
        {
            File.Delete(_draft);
        }
    }

    private static bool IsDatabase(string path)
    {
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        Span<byte> start = stackalloc byte[16];
        return file.CanSeek && start[..file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)]
            .SequenceEqual("SQLite format 3\0"u8);
    }
}
