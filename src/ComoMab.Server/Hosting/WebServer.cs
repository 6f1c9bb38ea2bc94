using System.Net.Security;
using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace ComoMab.Server;

/// <summary>The HTTP API and the dashboard over the runs of one store, from start to clean stop.</summary>
internal sealed class WebServer : IAsyncDisposable
{
    /// <summary>
    /// Folds, fronts and SQLite's waits for the disk all hold their thread. The pool starts with one thread a core
    /// and adds about two a second, so without spare ones a few heavy requests would stop all the others.
    /// </summary>
    private const int SpareThreads = 30;

    private static readonly TimeSpan s_certificateAge = TimeSpan.FromMilliseconds(200);

    private readonly WebApplication _app;

    private WebServer(WebApplication app) => _app = app;

    /// <summary>Where it listens, with the ports that it was given in place of 0.</summary>
    public IReadOnlyList<string> Urls => [.. _app.Urls];

    /// <exception cref="RefusalException">The settings, the store or an address cannot be used.</exception>
    public static async Task<WebServer> StartAsync(
        RunService runs, ServerSettings settings, CancellationToken cancellation)
    {
        var keys = new KeyRing(settings);
        var addresses = ListenAddress.ParseAll(settings.Urls, keys.IsInUse);
        var certificate = addresses.Any(address => address.IsSecure) == (settings.CertificateFile is not null)
            ? ServerCertificate.Of(settings)
            : throw Refuse.Invalid(
                ServerCertificate.Place, "An https:// URL needs a certificate, and a certificate such a URL.", "Give both, or neither.");
        await StoreHealth.ProbeAsync(runs.Store, cancellation);
        ThreadPool.GetMinThreads(out var workers, out var completionPorts);
        ThreadPool.SetMinThreads(Math.Max(workers, Environment.ProcessorCount + SpareThreads), completionPorts);

        var app = Build(runs, keys, settings, kestrel => Listen(kestrel, addresses, certificate));
        var log = app.Services.GetRequiredService<ServerLog>();
        keys.File?.OnFault = log.NotReloaded;
        certificate?.OnFault = log.NotReloaded;
        try
        {
            await app.StartAsync(cancellation);
        }
        catch (Exception failure) when (failure is IOException or SocketException)
        {
            await app.DisposeAsync();
            throw Refuse.Invalid(
                ListenAddress.Place,
                $"The server cannot listen on {string.Join(", ", addresses)}: {failure.GetBaseException().Message}.",
                "Give an address of this machine and another port, or port 0 for any that is free.");
        }

        var server = new WebServer(app);
        log.Started(string.Join(';', server.Urls), keys.IsInUse);
        return server;
    }

    /// <summary>Stops listening, and answers the requests that are under way.</summary>
    public async ValueTask DisposeAsync()
    {
        await _app.StopAsync();
        _app.Services.GetRequiredService<ServerLog>().Stopped();
        await _app.DisposeAsync();
    }

    private static void Listen(
        KestrelServerOptions kestrel, IReadOnlyList<ListenAddress> addresses, WatchedFiles<SslStreamCertificateContext>? certificate)
    {
        kestrel.AddServerHeader = false;
        kestrel.Limits.MaxConcurrentConnections = ServerLimits.Connections;

        // Past its own limits Kestrel hangs up or sends no body, and the client never sees the refusal.
        kestrel.Limits.MaxRequestBodySize = null;
        kestrel.Limits.MaxRequestLineSize = 8 * ServerLimits.TargetLength;
        var tls = new TlsHandshakeCallbackOptions
        {
            OnConnection = _ =>
                new(new SslServerAuthenticationOptions { ServerCertificateContext = certificate!.Within(s_certificateAge) }),
        };
        foreach (var address in addresses)
        {
            address.AddTo(kestrel, listener => listener.UseHttps(tls));
        }
    }

    private static WebApplication Build(RunService runs, KeyRing keys, ServerSettings settings, Action<KestrelServerOptions> listen)
    {
        // The empty builder reads neither ASPNETCORE_ variables nor appsettings.json, which could open other ports.
        var builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(listen);
        ServerLog.Configure(builder.Logging, settings.LogLevel);
        TelemetryExport.AddTo(builder, settings.Telemetry);
        ApiDescription.AddTo(builder.Services);
        builder.Services.AddRoutingCore().AddAccess(keys)
            .Configure<HostOptions>(host => host.ShutdownTimeout = ServerLimits.Shutdown)
            .AddSingleton<IHostLifetime, OwnedLifetime>()
            .AddSingleton(runs).AddSingleton(settings).AddSingleton<ConcurrencyLimits>().AddSingleton<RequestMiddleware>()
            .AddSingleton<ServerLog>().AddSingleton<ServerMetrics>().AddSingleton<StoreHealth>()
            .AddSingleton<RunRoutes>().AddSingleton<LiveRoutes>().AddSingleton<AdminRoutes>().AddSingleton<EventRoutes>()
            .AddSingleton<Overviews>().AddSingleton<DashboardRoutes>().AddSingleton<RouteTable>();

        var app = builder.Build();
        app.UseRouting().Use(app.Services.GetRequiredService<RequestMiddleware>().InvokeAsync).UseAuthentication().UseAuthorization();
        app.Services.GetRequiredService<RouteTable>().MapTo(app);
        return app;
    }

    /// <summary>Leaves signals to whoever owns the server.</summary>
    private sealed class OwnedLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
