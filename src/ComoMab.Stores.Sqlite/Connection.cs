using SQLitePCL;

namespace ComoMab.Stores.Sqlite;

/// <summary>
/// A connection with its prepared statements, for one user at a time. Microsoft.Data.Sqlite cannot serve:
/// at a lock it sleeps 150 ms at a time, for at least a second, and cannot be cancelled.
/// </summary>
internal sealed class Connection : IDisposable
{
    private const int NoCheckpointOnClose = 1006;

    private readonly sqlite3 _handle;
    private readonly Dictionary<string, sqlite3_stmt> _statements = new(ReferenceEqualityComparer.Instance);

    static Connection() => Batteries_V2.Init();

    private Connection(string name, int flags)
    {
        var code = raw.sqlite3_open_v2(name, out _handle, flags | raw.SQLITE_OPEN_NOMUTEX, null);
        if (code != raw.SQLITE_OK)
        {
            _handle.Dispose();
            throw new SqliteFailure(code, raw.sqlite3_errstr(code).utf8_to_string());
        }

        // Longer waits are the store's, which can be cancelled.
        raw.sqlite3_busy_timeout(_handle, 20);
    }

    public bool IsReadOnly => raw.sqlite3_db_readonly(_handle, "main") == 1;

    public bool IsImmutable { get; private init; }

    public static Connection Open(string path, bool create) =>
        new(path, raw.SQLITE_OPEN_READWRITE | (create ? raw.SQLITE_OPEN_CREATE : 0));

    /// <summary>Sees the main file alone: takes no lock, replays no journal and makes no side file.</summary>
    public static Connection OpenImmutable(string path)
    {
        var escaped = path.Replace("%", "%25", StringComparison.Ordinal)
            .Replace("?", "%3F", StringComparison.Ordinal).Replace("#", "%23", StringComparison.Ordinal);
        const int Flags = raw.SQLITE_OPEN_READONLY | raw.SQLITE_OPEN_URI;
        return new($"file:{escaped}?immutable=1", Flags) { IsImmutable = true };
    }

    /// <param name="sql">One statement, as a constant: it is prepared once.</param>
    public Statement Prepare(string sql)
    {
        if (!_statements.TryGetValue(sql, out var statement))
        {
            Check(raw.sqlite3_prepare_v2(_handle, sql, out statement));
            _statements[sql] = statement;
        }

        return new Statement(this, statement);
    }

    public void Run(string sql)
    {
        using var statement = Prepare(sql);
        statement.Step();
    }

    public long Number(string sql)
    {
        using var statement = Prepare(sql);
        return statement.Step() ? statement.Number(0) : 0;
    }

    /// <summary>
    /// Writes a large value into the zeros that the last insert left for it. Binding it would make two native copies,
    /// whose space the C allocator keeps for each thread that ever did so.
    /// </summary>
    public void FillInserted(string table, string column, ReadOnlySpan<byte> value)
    {
        var row = raw.sqlite3_last_insert_rowid(_handle);
        var code = raw.sqlite3_blob_open(_handle, "main", table, column, row, flags: 1, out var blob);
        using (blob)
        {
            Check(code);
            Check(raw.sqlite3_blob_write(blob, value, 0));
        }
    }

    public void RunScript(string sql) => Check(raw.sqlite3_exec(_handle, sql));

    /// <summary>Keeps <see cref="Dispose"/> from moving the log into the main file.</summary>
    public void LeaveUntouched() => raw.sqlite3_db_config(_handle, NoCheckpointOnClose, 1, out _);

    public void Check(int code)
    {
        if (code is not (raw.SQLITE_OK or raw.SQLITE_ROW or raw.SQLITE_DONE))
        {
            throw new SqliteFailure(code, raw.sqlite3_errmsg(_handle).utf8_to_string());
        }
    }

    /// <summary>Closes the connection, which rolls back an open transaction.</summary>
    public void Dispose()
    {
        foreach (var statement in _statements.Values)
        {
            statement.Dispose();
        }

        _handle.Dispose();
    }
}
