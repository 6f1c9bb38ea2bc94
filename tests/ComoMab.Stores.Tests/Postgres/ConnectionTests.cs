using ComoMab.Stores.Postgres;

namespace ComoMab.Stores.Tests;

/// <summary>Connects to a server of the test's own with each setting, and must get as far as <c>psql</c> does.</summary>
public sealed class ConnectionTests : IDisposable
{
    private readonly Scratch _home = new();

    public void Dispose() => _home.Dispose();

    [SkippableFact]
    public async Task Each_setting_connects_or_is_refused_as_with_psql()
    {
        await using var server = new CrashablePostgres();
        var (port, password) = (new Uri(server.Url).Port, new Uri(server.Url).UserInfo.Split(':')[1]);
        var (user, sockets) = ($"postgres://comomab:{password}@", Path.Combine(server.Folder, "a:b:c"));
        await ExpectAsync(true, server.Url);
        await ExpectAsync(false, server.Url, "PGSSLMODE=verify-full");
        await ExpectAsync(false, server.Url, "PGSSLMODE=require");
        await ExpectAsync(false, server.Url, "PGCHANNELBINDING=require");
        await ExpectAsync(false, server.Url + "?ssl=true");
        await ExpectAsync(true, server.Url + "?sslmode=disable", "PGSSLMODE=verify-full");
        await ExpectAsync(true, server.Url + "?connect_timeout=0&keepalives=1&keepalives_interval=3&keepalives_count=2");
        await ExpectAsync(true, user, "PGHOST=127.0.0.1", $"PGPORT={port}", "PGDATABASE=postgres");
        using var dead = new DeadPort();
        await ExpectAsync(true, $"{user}/postgres?host=127.0.0.1,127.0.0.1&port={dead.Port},{port}");

        var bare = $"postgres://comomab@127.0.0.1:{dead.Port},127.0.0.1:{port}/postgres";
        Private(_home.Write(".pgpass", "malformed\nother:port:d:u:p\n"));
        await ExpectAsync(false, bare);
        File.AppendAllText(_home.PathOf(".pgpass"), $"*:{dead.Port}:*:*:wrong\n127.0.0.1:{port}:*:como\\mab:{password}:more\n");
        await ExpectAsync(true, bare);

        var (right, wrong) = await TurnOnTlsAsync(server, sockets);
        await ExpectAsync(true, server.Url + "?ssl=true");
        await ExpectAsync(true, $"{server.Url}?sslmode=require&sslrootcert={right}");
        await ExpectAsync(false, $"{server.Url}?sslmode=require&sslrootcert={wrong}");
        await ExpectAsync(false, server.Url, "PGSSLMODE=require", $"PGSSLROOTCERT={wrong}");
        await ExpectAsync(true, server.Url, "PGSSLMODE=verify-full", $"PGSSLROOTCERT={right}");
        await ExpectAsync(false, server.Url, "PGSSLMODE=verify-full");
        await ExpectAsync(false, server.Url, "PGSSLMODE=verify-full", "PGSSLROOTCERT=system");
        await ExpectAsync(false, $"{user}localhost:{port}/postgres?sslrootcert={right}", "PGSSLMODE=verify-full");
        await ExpectAsync(true, server.Url, "PGCHANNELBINDING=require");
        await ExpectAsync(true, $"{user}127.0.0.1:{port}/template1");
        await ExpectAsync(false, $"{user}127.0.0.1:{port}/template1", "PGCHANNELBINDING=require");
        await ExpectAsync(true, $"{user}/postgres?host={sockets}&port={port}", "PGSSLMODE=verify-full");
        await ExpectAsync(true, $"{user}{Uri.EscapeDataString(server.Folder)}:{port}/postgres");
        File.Copy(wrong, Path.Combine(Directory.CreateDirectory(_home.PathOf(".postgresql")).FullName, "root.crt"));
        await ExpectAsync(false, server.Url + "?sslmode=require");
    }

    private static void Private(string file)
    {
        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(file, UnixFileMode.UserRead | UnixFileMode.UserWrite);
        }
    }

    /// <summary>The server then also has two Unix sockets, and asks no password for the database template1.</summary>
    private async Task<(string Right, string Wrong)> TurnOnTlsAsync(CrashablePostgres server, string sockets)
    {
        using var certificate = Certificates.ForLoopback();
        using var other = Certificates.ForLoopback();
        var right = _home.Write("server.crt", certificate.ExportCertificatePem());
        Private(_home.Write("server.key", certificate.KeyPem()));
        var (code, output) = await ToolProcess.ShellAsync(server.Folder, $"""
            cp -p '{_home.Folder}'/server.* data; mkdir '{sockets}'; chown -R --reference=data .
            echo 'ssl = on' >> data/postgresql.conf
            sed -i '1i host template1 all 127.0.0.1/32 trust' data/pg_hba.conf
            sed -i 's|"-k" ""|"-k" "{sockets},{server.Folder}"|' data/postmaster.opts
            """);
        Assert.True(code == 0, output);
        await server.RestartAsync();
        return (right, _home.Write("other.crt", other.ExportCertificatePem()));
    }

    private async Task ExpectAsync(bool connects, string url, params string[] variables)
    {
        variables = [.. variables, $"HOME={_home.Folder}"];
        var psql = Path.Combine(Environment.GetEnvironmentVariable("COMOMAB_TEST_POSTGRES_BIN")!, "psql");
        var (code, output) = await ToolProcess.ShellAsync(".", $"env {string.Join(' ', variables)} '{psql}' -Xw '{url}' -c 'SELECT 1'");
        Assert.True(connects == (code == 0), $"psql on {url} {string.Join(' ', variables)}: {output}");

        await using var database = new Database(new PostgresAddress(
            url, name => variables.Select(setting => setting.Split('=')).FirstOrDefault(setting => setting[0] == name)?[1]));
        var failure = await Xunit.Record.ExceptionAsync(() => database.ReadAsync(_ => Task.FromResult(true), default));
        Assert.True(connects ? failure is null : failure is RefusalException, $"{url} {string.Join(' ', variables)}: {failure}");
    }
}
