using ComoMab.Stores.EventStoreDb;
using ComoMab.Stores.Postgres;
using Npgsql;
using static ComoMab.Stores.Tests.Histories;

namespace ComoMab.Stores.Tests;

public sealed class AddressTests
{
    private const string Secret = "hunter2";

    [Theory]
    [InlineData("postgres://u:p@db/runs", "postgres://db:5432/runs", "u", "p")]
    [InlineData("PostgreSQL://u%40x:p%2F%3B@w@a:1,[::1]/é", "postgresql://a:1,[::1]:5432/é", "u@x", "p/;@w")]
    [InlineData(" postgres://db?user=u&password=a+b%3D&dbname=d&port=7 ", "postgres://db:7/d", "u", "a+b=")]
    [InlineData("postgres:///d?host=/run/postgresql", "postgres:///run/postgresql/d", null, null)]
    [InlineData("postgres://u@%2Ftmp/d", "postgres:///tmp/d", "u", null)]
    public void A_PostgreSQL_URL_is_read(string url, string name, string? user, string? password)
    {
        var address = new PostgresAddress(url);
        var settings = new NpgsqlConnectionStringBuilder(address.Settings.ConnectionString);
        Assert.Equal((name, user, password), (address.Name, settings.Username, settings.Password));
    }

    [Theory]
    [InlineData("postgres://", "PGHOST=h PGPORT=7 PGDATABASE=d", "postgres://h:7/d", 7)]
    [InlineData("postgres://db:1/e", "PGHOST=h PGPORT=7 PGDATABASE=d", "postgres://db:1/e", 1)]
    [InlineData("postgres://:1", "PGHOST=::1", "postgres://[::1]:1/", 1)]
    [InlineData("postgres://db:1/d?host=other", "", "postgres://other:1/d", 1)]
    [InlineData("postgres:///d?host=/cloudsql/a:b:c", "", "postgres:///cloudsql/a:b:c/d", 5432)]
    [InlineData("postgres://%2Ftmp:7/d", "", "postgres:///tmp/d", 7)]
    [InlineData("postgres:///d?host=a,/tmp,c&port=1,2,", "", "postgres://a:1,/tmp:2,c:5432/d", 1)]
    [InlineData("postgres://a,b/d", "PGPORT=1,2", "postgres://a:1,b:2/d", 1)]
    public void Hosts_and_ports_are_those_of_libpq(string url, string variables, string name, int port)
    {
        var address = new PostgresAddress(url, Variables(variables));
        Assert.Equal((name, port), (address.Name, address.Settings.Port));
    }

    [Theory]
    [InlineData("PGSSLMODE=verify", "PGSSLMODE")]
    [InlineData("PGPORT=1,2", "PGPORT")]
    [InlineData("PGGSSENCMODE=require", "PGGSSENCMODE")]
    [InlineData("PGSSLCRL=revoked.crl", "PGSSLCRL")]
    [InlineData("PGSERVICE=runs", "PGSERVICE")]
    public void A_variable_that_cannot_be_heeded_is_refused_by_name(string variables, string name) => Assert.Contains(
        name, Assert.Throws<RefusalException>(() => new PostgresAddress("postgres://db/d", Variables(variables))).Message);

    [Theory]
    [InlineData("", SslMode.Prefer)]
    [InlineData("sslmode=verify-ca", SslMode.VerifyCA)]
    [InlineData("sslmode=verify-full", SslMode.VerifyFull)]
    [InlineData("sslrootcert=system", SslMode.VerifyFull)]
    public void The_SSL_mode_is_the_one_asked_for(string option, SslMode mode) =>
        Assert.Equal(mode, new PostgresAddress($"postgres://db/d?{option}").Settings.SslMode);

    [Fact]
    public void An_EventStoreDB_connection_string_is_read()
    {
        var plain = new EventStoreDbAddress("esdb://node_1?TLS=False");
        Assert.Equal(("esdb://node_1:2113", false, null), (plain.Name, plain.UsesTls, plain.Authorization));
        var full = new EventStoreDbAddress(
            "kurrentdb+discover://admin:changeit@a:1,b/?tlsCaFile=/c/ca.crt&defaultDeadline=500&nodePreference=random");
        Assert.Equal(["a:1", "b:2113"], full.Endpoints);
        Assert.Equal((true, true, "/c/ca.crt"), (full.UsesTls, full.VerifiesCertificate, full.CaFile));
        Assert.Equal((0.5, "Basic YWRtaW46Y2hhbmdlaXQ="), (full.Patience.TotalSeconds, full.Authorization));
    }

    [Theory]
    [InlineData("://,")]
    [InlineData(":u:hunter2@db")]
    [InlineData("://u:hunter2")]
    [InlineData("://u:12/hunter2@db")]
    [InlineData("://u:12?hunter2@db")]
    [InlineData("://u:hunter2@db:0")]
    [InlineData("://u:hunter2@db:65536")]
    [InlineData("://u:hunter2@a,,b")]
    [InlineData("://u:hunter2%00@db")]
    [InlineData("://db/d&password=hunter2")]
    [InlineData("://db?password=a&hunter2")]
    [InlineData("://db?tls=hunter2")]
    [InlineData("://db?sslmode=hunter2")]
    [InlineData("://db?tls=true&tls=false")]
    [InlineData("://db?dbname=d;password=hunter2")]
    public void A_wrong_address_is_refused_without_its_password(string rest)
    {
        foreach (var scheme in new[] { "postgres", "esdb" })
        {
            var failure = Assert.Throws<RefusalException>(() => Named(scheme, scheme + rest));
            Assert.Equal(RefusalKind.Invalid, failure.Refusal.Kind);
            Assert.DoesNotContain(Secret, failure.ToString(), StringComparison.Ordinal);
        }
    }

    [Theory]
    [InlineData("postgres", "://user:hunter2@a:5432,[::1]/runs?sslmode=require&connect_timeout=3")]
    [InlineData("postgres", "://a/runs?user=u&password=hunter2&options=-c%20x%3Dy&port=1")]
    [InlineData("esdb", "+discover://user:hunter2@a:2113,[::1],c/?tls=true&tlsCaFile=ca.crt&defaultDeadline=900")]
    public void A_mutated_address_is_read_or_refused(string scheme, string rest)
    {
        const string Marks = ":/?@&=,[]%#;+- .\0\n\"'\\é\ud8000919aZ";
        var (random, refusals) = (new Random(rest.Length), 0);
        for (var attempt = 0; attempt < 4000; attempt++)
        {
            var (text, edits) = (scheme + rest, 1 + (attempt % 4));
            for (var edit = 0; edit < edits; edit++)
            {
                var at = random.Next(text.Length);
                var inserted = new string(Marks[random.Next(Marks.Length)], random.GetItems([0, 1, 1, 1, 12], 1)[0]);
                text = text.Remove(at, random.Next(2)).Insert(at, inserted);
            }

            string shown;
            try
            {
                // Several edits can turn the password into a valid host's name.
                var name = Named(scheme, text);
                shown = edits == 1 ? name : "";
            }
            catch (RefusalException refused)
            {
                (shown, refusals) = (refused.ToString(), refusals + 1);
            }

            Assert.False(shown.Contains(Secret, StringComparison.Ordinal), $"{text} shows {shown}");
        }

        Assert.InRange(refusals, 1000, 3900);
    }

    [Theory]
    [InlineData("postgres", "/d?connect_timeout=1", false)]
    [InlineData("postgres", "/d?connect_timeout=1", true)]
    [InlineData("esdb", "?tls=false&defaultDeadline=300", false)]
    [InlineData("esdb", "?tls=false&defaultDeadline=300", true)]
    [InlineData("esdb", "?defaultDeadline=300", true)]
    public async Task A_dead_or_silent_server_is_unavailable(string scheme, string rest, bool accepts)
    {
        using var dead = new DeadPort(accepts);
        await using var store = Store(scheme, $"{scheme}://user:{Secret}@127.0.0.1:{dead.Port}{rest}");
        Func<Task>[] calls =
            [() => store.Read("a"), () => store.Append("a", Blocks(1)), () => store.ListAsync(default)];
        foreach (var failure in await Task.WhenAll(calls.Select(Assert.ThrowsAsync<RefusalException>)))
        {
            Assert.Equal(RefusalKind.StoreUnavailable, failure.Refusal.Kind);
            Assert.Equal(store.ToString(), failure.Refusal.Place);
            Assert.DoesNotContain(Secret, failure.ToString(), StringComparison.Ordinal);
        }
    }

    private static Func<string, string?> Variables(string settings) => name =>
        settings.Split(' ').Select(setting => setting.Split('=')).FirstOrDefault(setting => setting[0] == name)?[1];

    private static string Named(string scheme, string text) => Store(scheme, text).ToString()!;

    private static IEventStore Store(string scheme, string text) =>
        scheme == "esdb" ? new EventStoreDbStore(text) : new PostgresStore(text);
}
