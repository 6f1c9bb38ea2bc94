using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using Npgsql;

namespace ComoMab.Stores.Tests;

/// <summary>A proxy of one test's own, on a free loopback port. The calling [SkippableFact] is skipped without its program.</summary>
internal sealed class Daemon : IDisposable
{
    private readonly Scratch _scratch = new();
    private Process? _process;

    private Daemon()
    {
        using var free = new DeadPort();
        Port = free.Port;
    }

    public int Port { get; }

    /// <summary>One server connection, lent to each transaction in turn, as the database "pooled".</summary>
    public static Task<Daemon> PgBouncerAsync(NpgsqlConnectionStringBuilder server) => StartAsync("pgbouncer", daemon =>
    [
        .. Environment.IsPrivilegedProcess ? ["-u", "nobody"] : Array.Empty<string>(),
        daemon._scratch.Write("pgbouncer.ini", $"""
            [databases]
            pooled = host={server.Host!.Split(':')[0]} port={server.Port} dbname={server.Database} {Login(server)}
            [pgbouncer]
            listen_addr = 127.0.0.1
            listen_port = {daemon.Port}
            unix_socket_dir =
            auth_type = any
            pool_mode = transaction
            default_pool_size = 1
            """),
    ]);

    /// <summary>The shipped configuration, with only its addresses changed, and then any edit.</summary>
    public static Task<Daemon> NginxAsync(Uri first, Uri second, Func<string, string>? edit = null) => StartAsync("nginx", daemon =>
    {
        var shipped = File.ReadAllText(Path.Combine(Folders.Repository, "deploy/nginx.conf"))
            .Replace("comomab-1:8080", first.Authority).Replace("comomab-2:8080", second.Authority)
            .Replace("listen 8080", $"listen 127.0.0.1:{daemon.Port}");
        var folders = string.Concat("client_body proxy fastcgi uwsgi scgi".Split(' ').Select(kind => $"{kind}_temp_path {kind};"));
        var site = edit?.Invoke(shipped) ?? shipped;
        var whole = $"daemon off; master_process off; pid pid; events {{}} http {{ access_log off; {folders}\n{site} }}";
        return ["-e", "stderr", "-p", daemon._scratch.Folder, "-c", daemon._scratch.Write("nginx.conf", whole)];
    });

    public void Dispose()
    {
        _process?.Kill(entireProcessTree: true);
        _process?.WaitForExit();
        _process?.Dispose();
        _scratch.Dispose();
    }

    private static string Login(NpgsqlConnectionStringBuilder server) => $"user={server.Username} password={server.Password}";

    private static async Task<Daemon> StartAsync(string name, Func<Daemon, string[]> arguments)
    {
        var program = Programs.Find(name);
        var daemon = new Daemon();
        daemon._process = Process.Start(new ProcessStartInfo(program, arguments(daemon)) { RedirectStandardError = true })!;
        var errors = daemon._process.StandardError.ReadToEndAsync();
        while (!daemon._process.HasExited)
        {
            try
            {
                using var probe = new TcpClient();
                await probe.ConnectAsync(IPAddress.Loopback, daemon.Port);
                return daemon;
            }
            catch (SocketException)
            {
                await Task.Delay(20);
            }
        }

        daemon.Dispose();
        throw new InvalidOperationException(await errors);
    }
}
