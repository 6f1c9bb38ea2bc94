using SQLitePCL;

namespace ComoMab.Stores.Sqlite;

/// <summary>Opens a store's file, creates it when a writer needs it, and keeps away from any other file.</summary>
internal sealed class StoreFile
{
    /// <summary>"CMab" in ASCII.</summary>
    private const long ApplicationId = 0x434D6162;
    private const long SchemaVersion = 1;

    private static readonly Lock s_creating = new();

    private readonly string _path;

    public StoreFile(string path)
    {
        if (string.IsNullOrWhiteSpace(path) || path.Contains('\0', StringComparison.Ordinal))
        {
            throw Refuse.Invalid("store", $"{Refuse.Quote(path)} is not a path.", "Name a file, such as comomab.db.");
        }

        // A full path is never taken for ":memory:" or for a "file:" address.
        _path = Path.GetFullPath(path);
        Name = Refuse.Printable(path);
    }

    public string Name { get; }

    /// <returns>Null if nothing has been stored yet.</returns>
    public Connection? OpenForReading()
    {
        if (!HoldsStore())
        {
            return null;
        }

        try
        {
            return Prepared(Connection.Open(_path, create: false), connection =>
            {
                // Reading would leave read-only side files behind, and they would stop later writers.
                RefuseReadOnly(connection, unless: HasLog());
                return HasSchema(connection);
            });
        }
        catch (SqliteFailure failure) when (failure.CannotWrite && !HasLog())
        {
            // A read-only or full disk has no room for side files. Without a log, the main file is the whole store.
            return Prepared(Connection.OpenImmutable(_path), HasSchema);
        }
    }

    public Connection OpenForWriting()
    {
        HoldsStore();
        CreateForOwner();
        return Prepared(Connection.Open(_path, create: true), connection =>
        {
            RefuseReadOnly(connection, unless: false);
            if (!HasSchema(connection))
            {
                CreateSchema(connection);
            }

            connection.RunScript("""
                PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA fullfsync = ON;
                PRAGMA journal_size_limit = 16777216; PRAGMA secure_delete = ON
                """);
            return HasSchema(connection);
        }) ?? throw NotAStore();
    }

    private static Connection? Prepared(Connection connection, Func<Connection, bool> prepare)
    {
        var isReady = false;
        try
        {
            isReady = prepare(connection);
            return isReady ? connection : null;
        }
        finally
        {
            if (!isReady)
            {
                connection.Dispose();
            }
        }
    }

    private static void RefuseReadOnly(Connection connection, bool unless)
    {
        if (connection.IsReadOnly && !unless)
        {
            throw new SqliteFailure(raw.SQLITE_READONLY, "The file is read-only.");
        }
    }

    /// <summary>
    /// Looks at the header before an ordinary connection can replay another program's journal. SQLite does the
    /// reading, because on Unix closing a handle of our own would drop every lock that this process has on the file.
    /// </summary>
    private bool HoldsStore()
    {
        if (Directory.Exists(_path))
        {
            throw Refuse.Invalid(Name, "This is a folder.", "Name a file in it, such as comomab.db.");
        }

        if (Length("") == 0)
        {
            return false;
        }

        try
        {
            using var header = Connection.OpenImmutable(_path);

            // During a checkpoint the header counts pages that are still in the log. This setting lets that pass.
            header.RunScript("PRAGMA writable_schema = ON");
            return HasSchema(header) ? true : throw NotAStore();
        }
        catch (SqliteFailure failure) when (failure.Code == raw.SQLITE_NOTADB)
        {
            throw NotAStore();
        }
    }

    private bool HasSchema(Connection connection)
    {
        var application = connection.Number("PRAGMA application_id");
        var version = application == ApplicationId ? connection.Number("PRAGMA user_version") : SchemaVersion;
        if (version != SchemaVersion)
        {
            connection.LeaveUntouched();
            throw Refuse.Invalid(
                Name,
                $"The store has schema version {Refuse.Number(version)}, and this ComoMab reads {SchemaVersion}.",
                "Use a newer ComoMab.");
        }

        return application == ApplicationId;
    }

    /// <summary>Runs before the switch to WAL, so that the main file never exists without our mark.</summary>
    private void CreateSchema(Connection connection)
    {
        connection.Run("BEGIN IMMEDIATE");
        if (!HasSchema(connection))
        {
            if (connection.Number("SELECT count(*) FROM sqlite_schema") > 0)
            {
                throw NotAStore();
            }

            connection.RunScript($"""
                PRAGMA application_id = {ApplicationId}; PRAGMA user_version = {SchemaVersion};
                {BlockTable.Definition}; {SnapshotTable.Definition}
                """);
        }

        connection.Run("COMMIT");
    }

    /// <summary>
    /// Makes a missing file, for its owner alone. SQLite gives the side files the same mode. No other connection of this process may
    /// begin meanwhile, since closing the handle would drop its locks.
    /// </summary>
    private void CreateForOwner()
    {
        if (OperatingSystem.IsWindows())
        {
            return;
        }

        const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write, UnixCreateMode = OwnerOnly };
        try
        {
            lock (s_creating)
            {
                File.Open(Target(), options).Dispose();
            }
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // The file is there already, or SQLite will say why it cannot be.
        }
    }

    /// <summary>SQLite follows links, and puts its side files beside their target.</summary>
    private string Target() =>
        new FileInfo(_path) is { LinkTarget: not null } link ? link.ResolveLinkTarget(returnFinalTarget: true)!.FullName : _path;

    private bool HasLog() => Length("-wal") > 0;

    private long Length(string suffix)
    {
        try
        {
            return new FileInfo(Target() + suffix).Length;
        }
        catch (IOException missing) when (missing is FileNotFoundException or DirectoryNotFoundException)
        {
            return 0;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new SqliteFailure(raw.SQLITE_CANTOPEN, failure.Message);
        }
    }

    private RefusalException NotAStore() => Refuse.Invalid(
        Name, "This file is not a ComoMab store, and was left as it is.", "Name a store, or a file to be created.");
}
