namespace ComoMab.Stores.Postgres;

/// <summary>
/// Statements that prepare a write. All that they set ends with the transaction, since a pooler such as PgBouncer then
/// lends the connection to other clients.
/// </summary>
internal static class WriteSettings
{
    /// <summary>Takes the lock of the run <c>$1</c> that writers share, which keeps a deletion out.</summary>
    public const string Sharing = $"SELECT {Safe}, pg_advisory_xact_lock_shared({LockOfRun})";

    /// <summary>Takes that lock alone.</summary>
    public const string Alone = $"SELECT {Safe}, pg_advisory_xact_lock({LockOfRun})";

    /// <summary>Lifts the server's time limits, for work that grows with a run. Older servers lack some of them.</summary>
    public const string Unhurried = """
        SELECT set_config(name, '0', true) FROM pg_settings
        WHERE name IN ('statement_timeout', 'transaction_timeout', 'idle_in_transaction_session_timeout')
        """;

    /// <summary>The first key is "CMab" in ASCII.</summary>
    private const string LockOfRun = "1129144674, hashtext($1)";

    /// <summary>
    /// Makes the commit durable on a server that defers commits. Without the keep-alives, a machine that vanished in a write
    /// would hold up its run for two hours.
    /// </summary>
    private const string Safe = """
        CASE current_setting('synchronous_commit') WHEN 'off' THEN set_config('synchronous_commit', 'on', true) END,
        set_config('tcp_keepalives_idle', '10', true), set_config('tcp_keepalives_interval', '5', true),
        set_config('tcp_keepalives_count', '3', true)
        """;
}
