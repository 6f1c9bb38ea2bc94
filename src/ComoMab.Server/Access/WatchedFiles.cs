using System.Diagnostics;

namespace ComoMab.Server;

/// <summary>
/// A value made from small files, and made again when they change. They are compared by content when the value is asked
/// for, since mounted secrets change by a link, which neither a watcher nor a file's time shows.
/// </summary>
internal sealed class WatchedFiles<T>
{
    private readonly Lock _lock = new();
    private readonly string[] _paths;
    private readonly Func<byte[][], T> _make;
    private byte[][] _contents;
    private long _readAt = Stopwatch.GetTimestamp();
    private string? _lastFault;
    private T _value;

    /// <exception cref="RefusalException">The files cannot be used.</exception>
    public WatchedFiles(string[] paths, Func<byte[][], T> make)
    {
        _paths = paths;
        _make = make;
        _contents = Array.ConvertAll(paths, SmallFile.Read);
        _value = make(_contents);
    }

    /// <summary>Told once of each state of the files that cannot be used. The last good value then stays.</summary>
    public Action<string>? OnFault { get; set; }

    /// <summary>Whether a file is there but cannot be read, and so may have changed unseen.</summary>
    public bool IsUnreadable { get; private set; }

    /// <summary>The value by the files as they were at most so long ago.</summary>
    public T Within(TimeSpan age)
    {
        lock (_lock)
        {
            if (Stopwatch.GetElapsedTime(_readAt) > age)
            {
                Refresh();
                _readAt = Stopwatch.GetTimestamp();
            }

            return _value;
        }
    }

    private void Refresh()
    {
        byte[][]? contents = null;
        try
        {
            var before = _contents;
            contents = Array.ConvertAll(_paths, SmallFile.Read);
            _contents = contents;
            if (!before.Zip(contents).All(pair => pair.First.AsSpan().SequenceEqual(pair.Second)))
            {
                _value = _make(contents);
                _lastFault = null;
            }
        }
        catch (RefusalException refused)
        {
            if (_lastFault != refused.Message)
            {
                OnFault?.Invoke(_lastFault = refused.Message);
            }
        }

        IsUnreadable = contents is null && Array.TrueForAll(_paths, Path.Exists);
    }
}
