namespace ComoMab.App;

/// <summary>An exported history on disk, which can be read more than once.</summary>
internal sealed class ExportedFile : IDisposable
{
    private readonly FileStream _stream;

    public ExportedFile(string path)
    {
        Place = Refuse.Printable(path.Length > 0 ? path : Refuse.Quote(path));
        try
        {
            _stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
            if (!_stream.CanSeek)
            {
                // A pipe gives its bytes only once.
                using var pipe = _stream;
                _stream = new FileStream(
                    Path.GetTempFileName(),
                    FileMode.Open,
                    FileAccess.ReadWrite,
                    FileShare.None,
                    0,
                    FileOptions.DeleteOnClose);
                pipe.CopyTo(_stream);
            }
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw Directory.Exists(path) ? Refuse.Invalid(Place, "This is a folder.", "Name an exported history.")
                : File.Exists(path) ? Unreadable(e)
                : Refuse.Invalid(Place, "There is no such file.", "Check the path.");
        }
    }

    public string Place { get; }

    /// <summary>Its events from the first, as <see cref="ExportedLines.Read"/> gives them.</summary>
    public IEnumerable<EventBlock> Read(HashSet<EventHash>? receipts = null)
    {
        _stream.Position = 0;
        using var blocks = ExportedLines.Read(_stream, receipts).GetEnumerator();
        while (MoveNext(blocks))
        {
            yield return blocks.Current;
        }
    }

    public void Dispose() => _stream.Dispose();

    private bool MoveNext(IEnumerator<EventBlock> blocks)
    {
        try
        {
            return blocks.MoveNext();
        }
        catch (IOException e)
        {
            throw Unreadable(e);
        }
    }

    private RefusalException Unreadable(Exception cause) =>
        Refuse.Invalid(
            Place,
            $"The file cannot be read: {Refuse.Printable(cause.Message)}",
            "Check its permissions and its disk.");
}
