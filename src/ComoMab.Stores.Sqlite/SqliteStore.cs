using System.Runtime.CompilerServices;

namespace ComoMab.Stores.Sqlite;

/// <summary>
/// Keeps runs in one SQLite file, which the first append creates. Processes on one machine may share the file. A
/// writer waits up to 10 seconds for another.
/// </summary>
public sealed class SqliteStore : IEventStore, ISnapshotStore
{
    /// <summary>The most blocks that are deleted at once from a nearly full disk. It is a power of 4.</summary>
    private const int LargestPiece = 4_096;

    private readonly StoreFile _file;
    private readonly ConnectionPool _connections;

    /// <summary>Names the store, without opening it.</summary>
    /// <param name="path">A store, an empty file, or a file to be created in a folder that exists.</param>
    /// <exception cref="RefusalException">The text is not a path.</exception>
    public SqliteStore(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        _file = new StoreFile(path);
        _connections = new ConnectionPool(_file);
    }

    /// <inheritdoc/>
    public string? StepAfterDeletion =>
        "If release 0.1.0 wrote the run, the disk was nearly full or the store was being read, copies may remain in the file "
        + "until \"sqlite3 FILE VACUUM\".";

    /// <inheritdoc/>
    public async Task<bool> AppendAsync(
        string run, long expectedCount, IAsyncEnumerable<EventBlock> blocks, CancellationToken cancellation)
    {
        var source = StoreRules.Checked(run, expectedCount, blocks, cancellation).GetAsyncEnumerator(cancellation);
        await using (source.ConfigureAwait(false))
        {
            // Input that fails at once then takes no lock, and creates no file.
            await source.MoveNextAsync().ConfigureAwait(false);
            return await _connections.WriteAsync(InsertAsync, cancellation).ConfigureAwait(false);
        }

        async ValueTask<bool> InsertAsync(Connection connection)
        {
            if (BlockTable.End(connection, run) != (expectedCount, source.Current.Previous))
            {
                return false;
            }

            do
            {
                BlockTable.Insert(connection, run, source.Current);
            }
            while (await source.MoveNextAsync().ConfigureAwait(false));
            return true;
        }
    }

    /// <inheritdoc/>
    public async IAsyncEnumerable<EventBlock> ReadAsync(
        string run, long fromPosition, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var page = new List<EventBlock>();
        var bytes = StoreRules.FirstPageBytes;
        for (var hasMore = RunId.IsValid(run); hasMore; bytes = StoreRules.NextPageBytes(bytes))
        {
            hasMore = await _connections.ReadAsync(ReadPage, cancellation).ConfigureAwait(false);
            foreach (var block in page)
            {
                fromPosition = block.EndPosition;
                yield return block;
                cancellation.ThrowIfCancellationRequested();
            }

            page.Clear();
        }

        bool ReadPage(Connection connection) => BlockTable.Read(connection, run, fromPosition, bytes, page);
    }

    /// <inheritdoc/>
    public async Task<IReadOnlyList<string>> ListAsync(CancellationToken cancellation) =>
        await _connections.ReadAsync(BlockTable.Runs, cancellation).ConfigureAwait(false) ?? [];

    /// <inheritdoc/>
    public Task SaveSnapshotAsync(string run, Snapshot snapshot, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(snapshot);
        RunId.Check(run);
        return _connections.WriteAsync(
            connection => ValueTask.FromResult(SnapshotTable.TrySave(connection, run, snapshot)), cancellation);
    }

    /// <inheritdoc/>
    public Task<Snapshot?> FindSnapshotAsync(string run, long maxRounds, CancellationToken cancellation) =>
        _connections.ReadAsync(connection => SnapshotTable.Find(connection, run, maxRounds), cancellation).AsTask();

    /// <inheritdoc/>
    public async Task<bool> DeleteAsync(string run, EventHash? head, CancellationToken cancellation)
    {
        RunId.Check(run);
        if (!await _connections.ReadAsync(_ => true, cancellation).ConfigureAwait(false))
        {
            return head.GetValueOrDefault() == default;
        }

        // The log needs room for every page that changes. Where there is none, the run goes without zeroing, in ever smaller pieces.
        var piece = int.MaxValue;
        byte[]? seen = null;
        for (var isLeft = true; isLeft;)
        {
            try
            {
                if (!await _connections.WriteAsync(Delete, emptiesLog: true, cancellation).ConfigureAwait(false))
                {
                    return false;
                }
            }
            catch (RefusalException refused) when (piece > 1 && refused.InnerException is SqliteFailure { IsFull: true })
            {
                piece = Math.Min(piece / 4, LargestPiece);
                isLeft = true;
                await _connections.WriteAsync(_ => ValueTask.FromResult(true), emptiesLog: true, cancellation).ConfigureAwait(false);
            }

            // Each piece looks at the head again, since the run may have gone meanwhile and another may have its ID.
            ValueTask<bool> Delete(Connection connection)
            {
                var last = BlockTable.LastHeadBytes(connection, run);
                var isExpected = seen?.SequenceEqual(last) ?? (head is null || head == BlockTable.End(connection, run).Head);
                if (isExpected)
                {
                    seen = last;
                    connection.RunScript(piece == int.MaxValue ? "PRAGMA secure_delete = ON" : "PRAGMA secure_delete = FAST");
                    SnapshotTable.Delete(connection, run);
                    isLeft = BlockTable.DeleteFirst(connection, run, piece);
                    connection.RunScript("PRAGMA secure_delete = ON");
                }

                return ValueTask.FromResult(isExpected);
            }
        }

        return true;
    }

    /// <summary>Closes the file. The last process to do so folds the side files into it.</summary>
    public ValueTask DisposeAsync() => _connections.DisposeAsync();

    /// <summary>The path, as it was given.</summary>
    public override string ToString() => _file.Name;
}
