using SQLitePCL;

namespace ComoMab.Stores.Sqlite;

/// <summary>One use of a prepared statement. Parameters count from 1, columns from 0.</summary>
internal readonly struct Statement(Connection connection, sqlite3_stmt handle) : IDisposable
{
    public Statement Bind(int parameter, long value) => Checked(raw.sqlite3_bind_int64(handle, parameter, value));

    public Statement Bind(int parameter, string value) => Checked(raw.sqlite3_bind_text(handle, parameter, value));

    public Statement Bind(int parameter, ReadOnlySpan<byte> value) =>
        Checked(raw.sqlite3_bind_blob(handle, parameter, value));

    /// <returns>Whether there is a row to read.</returns>
    public bool Step()
    {
        var code = raw.sqlite3_step(handle);
        connection.Check(code);
        return code == raw.SQLITE_ROW;
    }

    public long Number(int column) => raw.sqlite3_column_int64(handle, column);

    public string Text(int column) => raw.sqlite3_column_text(handle, column).utf8_to_string() ?? "";

    /// <summary>SQLite's own memory, good until the next step.</summary>
    public ReadOnlySpan<byte> Bytes(int column) => raw.sqlite3_column_blob(handle, column);

    /// <summary>Lets go of the statement's read lock and of the values bound to it.</summary>
    public void Dispose()
    {
        raw.sqlite3_reset(handle);
        raw.sqlite3_clear_bindings(handle);
    }

    private Statement Checked(int code)
    {
        connection.Check(code);
        return this;
    }
}
