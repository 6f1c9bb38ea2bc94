using SQLitePCL;

namespace ComoMab.Stores.Sqlite;

/// <summary>A failed call to SQLite, and what it means for the user.</summary>
internal sealed class SqliteFailure(int code, string message) : Exception(message)
{
    public int Code { get; } = code & 0xFF;

    public bool IsBusy => Code is raw.SQLITE_BUSY or raw.SQLITE_PROTOCOL;

    public bool IsFull => Code is raw.SQLITE_FULL;

    public bool CannotWrite => Code is raw.SQLITE_READONLY or raw.SQLITE_CANTOPEN or raw.SQLITE_PERM
        or raw.SQLITE_FULL or raw.SQLITE_IOERR;

    /// <summary>The statements are fixed, so a plain error or a broken constraint means altered tables.</summary>
    public bool IsDamage => Code is raw.SQLITE_CORRUPT or raw.SQLITE_NOTADB or raw.SQLITE_ERROR
        or raw.SQLITE_CONSTRAINT or raw.SQLITE_MISMATCH;

    public RefusalException ToRefusal(string place)
    {
        var said = Refuse.Quote(Message);
        var (kind, problem, remedy) = Code switch
        {
            _ when IsDamage => (
                RefusalKind.BadHistory, $"The store is damaged: {said}.", "Restore it from a backup or an export."),
            _ when IsBusy => (
                RefusalKind.StoreUnavailable,
                $"Another writer has held the store for {Refuse.Number(StoreRules.Patience.TotalSeconds)} seconds.",
                "Try again when it has finished."),
            raw.SQLITE_TOOBIG => (
                RefusalKind.TooLarge, "An event is larger than 1,000,000,000 bytes.", "Use fewer arms at a time."),
            raw.SQLITE_FULL => (RefusalKind.StoreUnavailable, "The disk is full.", "Free some space and try again."),
            raw.SQLITE_READONLY or raw.SQLITE_PERM => (
                RefusalKind.StoreUnavailable,
                "The store is read-only.",
                "Allow writing to the file and its folder, or name another store."),
            raw.SQLITE_CANTOPEN => (
                RefusalKind.StoreUnavailable,
                "The file cannot be opened.",
                "Check that its folder exists, and that you may read and write both."),
            _ => (
                RefusalKind.StoreUnavailable,
                $"The store cannot be read or written: {said}.",
                "Check the disk and its free space, and try again."),
        };
        return new RefusalException(
            new Refusal { Kind = kind, Place = place, Problem = problem, Remedy = remedy }, this);
    }
}
