using System.Runtime.CompilerServices;

namespace ComoMab.Stores.Postgres;

/// <summary>
/// Keeps runs in the schema <c>comomab</c> of a PostgreSQL database, which the first append creates. Any number of
/// processes may share it. It gives up on a silent server within about 15 seconds.
/// </summary>
public sealed class PostgresStore : IEventStore, ISnapshotStore
{
    private readonly PostgresAddress _address;
    private readonly Database _database;

    /// <summary>Names the store, without connecting to it.</summary>
    /// <param name="url">Such as <c>postgres://user:password@host:5432/database?sslmode=verify-full</c>.</param>
    /// <exception cref="RefusalException">The text is not such a URL.</exception>
    public PostgresStore(string url)
    {
        ArgumentNullException.ThrowIfNull(url);
        _address = new PostgresAddress(url);
        _database = new Database(_address);
    }

    /// <inheritdoc/>
    public string? StepAfterDeletion =>
        "Its bytes remain until \"VACUUM FULL comomab.blocks, comomab.snapshots\", and in the write-ahead log until that is recycled.";

    /// <inheritdoc/>
    public async Task<bool> AppendAsync(
        string run, long expectedCount, IAsyncEnumerable<EventBlock> blocks, CancellationToken cancellation)
    {
        var hasWon = false;
        var source = StoreRules.Checked(run, expectedCount, blocks, cancellation).GetAsyncEnumerator(cancellation);
        await using (source.ConfigureAwait(false))
        {
            await source.MoveNextAsync().ConfigureAwait(false);
            try
            {
                return await _database.WriteAsync(InsertAsync, cancellation).ConfigureAwait(false);
            }
            catch (RefusalException refused) when (!hasWon && Database.IsStale(refused))
            {
                // Later than this a retry is unsafe: after a lost commit, a rival's rows could not be told from ours.
                return await _database.WriteAsync(InsertAsync, cancellation).ConfigureAwait(false);
            }
        }

        async Task<bool> InsertAsync(Npgsql.NpgsqlConnection connection)
        {
            hasWon = await BlockTable.TryInsertAsync(connection, run, source.Current, cancellation)
                .ConfigureAwait(false);
            if (hasWon && await source.MoveNextAsync().ConfigureAwait(false))
            {
                await BlockTable.CopyAsync(connection, run, source, cancellation).ConfigureAwait(false);
            }

            return hasWon;
        }
    }

    /// <inheritdoc/>
    public async IAsyncEnumerable<EventBlock> ReadAsync(
        string run, long fromPosition, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var bytes = StoreRules.FirstPageBytes;
        for (var hasMore = RunId.IsValid(run); hasMore; bytes = StoreRules.NextPageBytes(bytes))
        {
            var page = await _database.ReadAsync(
                connection => BlockTable.ReadAsync(connection, run, fromPosition, bytes, cancellation), cancellation)
                .ConfigureAwait(false) ?? [];
            hasMore = BlockTable.IsFull(page, bytes);
            foreach (var block in page)
            {
                fromPosition = block.EndPosition;
                yield return block;
                cancellation.ThrowIfCancellationRequested();
            }
        }
    }

    /// <inheritdoc/>
    public async Task<IReadOnlyList<string>> ListAsync(CancellationToken cancellation) =>
        await _database.ReadAsync(connection => BlockTable.RunsAsync(connection, cancellation), cancellation)
            .ConfigureAwait(false) ?? [];

    /// <inheritdoc/>
    public Task SaveSnapshotAsync(string run, Snapshot snapshot, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(snapshot);
        RunId.Check(run);
        return _database.WriteAsync(
            connection => SnapshotTable.TrySaveAsync(connection, run, snapshot, cancellation), cancellation);
    }

    /// <inheritdoc/>
    public Task<Snapshot?> FindSnapshotAsync(string run, long maxRounds, CancellationToken cancellation) =>
        RunId.IsValid(run)
            ? _database.ReadAsync(each => SnapshotTable.FindAsync(each, run, maxRounds, cancellation), cancellation)
            : Task.FromResult<Snapshot?>(null);

    /// <inheritdoc/>
    public async Task<bool> DeleteAsync(string run, EventHash? head, CancellationToken cancellation)
    {
        RunId.Check(run);
        return await _database.ReadAsync(_ => Task.FromResult(true), cancellation).ConfigureAwait(false)
            ? await _database.WriteAsync(DeleteRowsAsync, cancellation).ConfigureAwait(false)
            : head.GetValueOrDefault() == default;

        async Task<bool> DeleteRowsAsync(Npgsql.NpgsqlConnection connection)
        {
            var isDeleted = await BlockTable.TryDeleteAsync(connection, run, head, cancellation).ConfigureAwait(false);
            if (isDeleted)
            {
                await SnapshotTable.DeleteAsync(connection, run, cancellation).ConfigureAwait(false);
            }

            return isDeleted;
        }
    }

    /// <summary>Closes the connections.</summary>
    public ValueTask DisposeAsync() => _database.DisposeAsync();

    /// <summary>The hosts and the database, without the user, the password or the options.</summary>
    public override string ToString() => _address.Name;
}
