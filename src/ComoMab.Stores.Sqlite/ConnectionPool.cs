using System.Diagnostics;
using SQLitePCL;

namespace ComoMab.Stores.Sqlite;

/// <summary>
/// Lends one writing connection and any number of reading ones. A connection that has failed is closed, so the next
/// call starts afresh.
/// </summary>
internal sealed class ConnectionPool(StoreFile file) : IAsyncDisposable
{
    private const int MostIdleReaders = 8;

    private readonly SemaphoreSlim _writerTurn = new(1);
    private readonly Stack<Connection> _idleReaders = new();
    private Connection? _writer;
    private volatile bool _isDisposed;

    /// <returns>The default value if nothing has been stored yet.</returns>
    public async ValueTask<T?> ReadAsync<T>(Func<Connection, T> read, CancellationToken cancellation)
    {
        var started = Stopwatch.GetTimestamp();
        while (true)
        {
            cancellation.ThrowIfCancellationRequested();
            try
            {
                return Read(read);
            }
            catch (SqliteFailure failure)
            {
                await WaitOrRefuseAsync(failure, started, cancellation).ConfigureAwait(false);
            }
        }
    }

    /// <summary>Runs <paramref name="write"/> in a transaction, and commits if it returns true.</summary>
    public Task<bool> WriteAsync(Func<Connection, ValueTask<bool>> write, CancellationToken cancellation) =>
        WriteAsync(write, emptiesLog: false, cancellation);

    /// <param name="write">Returns true to commit.</param>
    /// <param name="emptiesLog">Whether to drop the log's older copies of the pages too, unless a reader needs them.</param>
    /// <param name="cancellation">Stops the wait for a turn.</param>
    public async Task<bool> WriteAsync(Func<Connection, ValueTask<bool>> write, bool emptiesLog, CancellationToken cancellation)
    {
        var started = Stopwatch.GetTimestamp();
        if (!await _writerTurn.WaitAsync(StoreRules.Patience, cancellation).ConfigureAwait(false))
        {
            throw new SqliteFailure(raw.SQLITE_BUSY, "The writer is in use.").ToRefusal(file.Name);
        }

        var isSettled = false;
        try
        {
            var writer = await BeginAsync(started, cancellation).ConfigureAwait(false);
            var isWritten = await write(writer).ConfigureAwait(false);
            writer.Run(isWritten ? "COMMIT" : "ROLLBACK");
            isSettled = true;
            if (isWritten && emptiesLog)
            {
                writer.Run("PRAGMA wal_checkpoint(TRUNCATE)");
            }

            return isWritten;
        }
        catch (SqliteFailure failure) when (isSettled && failure.IsFull)
        {
            // The write is committed, and only its checkpoint found no room.
            return true;
        }
        catch (SqliteFailure failure)
        {
            throw failure.ToRefusal(file.Name);
        }
        finally
        {
            if (!isSettled)
            {
                CloseWriter();
            }

            _writerTurn.Release();
        }
    }

    public async ValueTask DisposeAsync()
    {
        lock (_idleReaders)
        {
            _isDisposed = true;
            while (_idleReaders.TryPop(out var reader))
            {
                reader.Dispose();
            }
        }

        await _writerTurn.WaitAsync().ConfigureAwait(false);
        CloseWriter();
        _writerTurn.Release();
    }

    private T? Read<T>(Func<Connection, T> read)
    {
        ObjectDisposedException.ThrowIf(_isDisposed, typeof(SqliteStore));
        var reader = TakeReader() ?? file.OpenForReading();
        if (reader is null)
        {
            return default;
        }

        var isKept = false;
        try
        {
            var result = read(reader);
            isKept = Keep(reader);
            return result;
        }
        finally
        {
            if (!isKept)
            {
                reader.Dispose();
            }
        }
    }

    private Connection? TakeReader()
    {
        lock (_idleReaders)
        {
            return _idleReaders.TryPop(out var reader) ? reader : null;
        }
    }

    private bool Keep(Connection reader)
    {
        lock (_idleReaders)
        {
            // An immutable connection would never see a later append.
            var isWanted = !_isDisposed && !reader.IsImmutable && _idleReaders.Count < MostIdleReaders;
            if (isWanted)
            {
                _idleReaders.Push(reader);
            }

            return isWanted;
        }
    }

    private async ValueTask<Connection> BeginAsync(long started, CancellationToken cancellation)
    {
        ObjectDisposedException.ThrowIf(_isDisposed, typeof(SqliteStore));
        while (true)
        {
            try
            {
                _writer ??= file.OpenForWriting();
                _writer.Run("BEGIN IMMEDIATE");
                return _writer;
            }
            catch (SqliteFailure failure)
            {
                await WaitOrRefuseAsync(failure, started, cancellation).ConfigureAwait(false);
            }
        }
    }

    private Task WaitOrRefuseAsync(SqliteFailure failure, long started, CancellationToken cancellation) =>
        failure.IsBusy && Stopwatch.GetElapsedTime(started) < StoreRules.Patience
            ? Task.Delay(Random.Shared.Next(1, 5), cancellation) // Uneven, so that two rivals fall out of step.
            : throw failure.ToRefusal(file.Name);

    private void CloseWriter()
    {
        _writer?.Dispose();
        _writer = null;
    }
}
