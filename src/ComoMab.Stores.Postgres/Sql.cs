using System.Data;
using Npgsql;

namespace ComoMab.Stores.Postgres;

/// <summary>Runs statements whose parameters are <c>$1</c>, <c>$2</c> and so on.</summary>
internal static class Sql
{
    /// <returns>How many rows were changed.</returns>
    public static async Task<int> RunAsync(
        this NpgsqlConnection connection, string sql, object[] values, CancellationToken cancellation)
    {
        using var command = Command(connection, sql, values);
        return await command.ExecuteNonQueryAsync(cancellation).ConfigureAwait(false);
    }

    /// <summary>Runs two statements in one round trip. The second sees what was committed while the first waited.</summary>
    /// <returns>How many rows the second changed.</returns>
    public static async Task<int> RunAfterAsync(
        this NpgsqlConnection connection, string first, object[] firstValues, string sql, object[] values, CancellationToken cancellation)
    {
        using var batch = new NpgsqlBatch(connection) { BatchCommands = { new(first), new(sql) } };
        batch.BatchCommands[0].Parameters.AddRange(Parameters(firstValues));
        batch.BatchCommands[1].Parameters.AddRange(Parameters(values));
        return await batch.ExecuteNonQueryAsync(cancellation).ConfigureAwait(false);
    }

    public static async Task<List<T>> RowsAsync<T>(
        this NpgsqlConnection connection,
        string sql,
        object[] values,
        Func<NpgsqlDataReader, T> read,
        CancellationToken cancellation)
    {
        using var command = Command(connection, sql, values);
        var reader = await command.ExecuteReaderAsync(cancellation).ConfigureAwait(false);
        await using (reader.ConfigureAwait(false))
        {
            var rows = new List<T>();
            while (await reader.ReadAsync(cancellation).ConfigureAwait(false))
            {
                rows.Add(read(reader));
            }

            return rows;
        }
    }

    /// <summary>Commits if <paramref name="work"/> returns true, and otherwise rolls back.</summary>
    public static async Task<bool> InTransactionAsync(
        this NpgsqlConnection connection, Func<Task<bool>> work, CancellationToken cancellation)
    {
        // Each statement must see what rivals have committed, whatever the server's default level is.
        var transaction = await connection.BeginTransactionAsync(IsolationLevel.ReadCommitted, cancellation)
            .ConfigureAwait(false);
        await using (transaction.ConfigureAwait(false))
        {
            var isDone = await work().ConfigureAwait(false);
            if (isDone)
            {
                await transaction.CommitAsync(cancellation).ConfigureAwait(false);
            }

            return isDone;
        }
    }

    private static NpgsqlCommand Command(NpgsqlConnection connection, string sql, object[] values)
    {
        var command = new NpgsqlCommand(sql, connection);
        command.Parameters.AddRange(Parameters(values));
        return command;
    }

    private static NpgsqlParameter[] Parameters(object[] values) => [.. values.Select(value => new NpgsqlParameter { Value = value })];
}
