using ComoMab.Stores.EventStoreDb;
using ComoMab.Stores.Postgres;
using ComoMab.Stores.Sqlite;

namespace ComoMab.Cli;

/// <summary>
/// Picks the store for what <c>--store</c> names. No refusal repeats a URL, which may hold a password.
/// </summary>
internal static class StoreAddress
{
    public static IEventStore Open(string address) => SchemeOf(address) switch
    {
        null when address == ":memory:" => new InMemoryStore(),
        null when !IsMistypedServer(address) => new SqliteStore(address),
        "POSTGRES" or "POSTGRESQL" => Postgres(address),
        "ESDB" or "ESDB+DISCOVER" or "KURRENTDB" or "KURRENTDB+DISCOVER" => EventStoreDb(address),
        "KURRENT" or "KURRENT+DISCOVER" or "KDB" or "KDB+DISCOVER" => EventStoreDb(address),
        _ => throw Refuse.Invalid(
            "store", "The address is of an unknown kind.", "Give a file, or a postgres://, esdb:// or kurrentdb:// URL."),
    };

    public static bool MayHoldPassword(string address) =>
        address.Contains("password=", StringComparison.OrdinalIgnoreCase)
        || address.Contains("pwd=", StringComparison.OrdinalIgnoreCase)
        || (address.IndexOf(':') is > 1 and var colon && address.IndexOf('@', colon) > 0);

    public static bool HasServerScheme(string address) =>
        address.ToUpperInvariant().Split(':', '+') is ["POSTGRES" or "POSTGRESQL" or "ESDB" or "KURRENTDB" or "KURRENT" or "KDB", _, ..];

    /// <summary>Taken for a file's name, such an address would put its password in a folder and in messages.</summary>
    private static bool IsMistypedServer(string address) => MayHoldPassword(address) || HasServerScheme(address);

    private static string? SchemeOf(string address) =>
        address.IndexOf("://", StringComparison.Ordinal) is >= 0 and var end ? address[..end].ToUpperInvariant() : null;

    // Apart, so that a command on SQLite does not load these libraries.
#pragma warning disable CA1859
    private static IEventStore Postgres(string url) => new PostgresStore(url);

    private static IEventStore EventStoreDb(string url) => new EventStoreDbStore(url);
#pragma warning restore CA1859
}
