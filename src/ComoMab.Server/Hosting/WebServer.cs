using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace ComoMab.Server;

/// <summary>The HTTP API and the dashboard over the runs of one store, from start to clean stop.</summary>
internal sealed class WebServer : IAsyncDisposable
{
    /// <summary>
    /// Folds, fronts and SQLite's waits for the disk all hold their thread. The pool starts with one thread a core
    /// and adds about two a second, so without spare ones a few heavy requests would stop all the others.
    /// </summary>
    private const int SpareThreads = 30;

    private readonly WebApplication _app;

    private WebServer(WebApplication app) => _app = app;

    /// <summary>Where it listens, with the ports that it was given in place of 0.</summary>
    public IReadOnlyList<string> Urls => [.. _app.Urls];

    /// <exception cref="RefusalException">The settings, the store or an address cannot be used.</exception>
    public static async Task<WebServer> StartAsync(
        RunService runs, ServerSettings settings, CancellationToken cancellation)
    {
        var key = ApiKey.Of(settings.ApiKey);
        var addresses = ListenAddress.ParseAll(settings.Urls, hasKey: key is not null);
        await StoreHealth.ProbeAsync(runs.Store, cancellation);
        ThreadPool.GetMinThreads(out var workers, out var completionPorts);
        ThreadPool.SetMinThreads(Math.Max(workers, Environment.ProcessorCount + SpareThreads), completionPorts);

        var app = Build(runs, key, addresses, settings.LogLevel);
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
        app.Services.GetRequiredService<ServerLog>().Started(string.Join(';', server.Urls), needsKey: key is not null);
        return server;
    }

    /// <summary>Stops listening, and answers the requests that are under way.</summary>
    public async ValueTask DisposeAsync()
    {
        await _app.StopAsync();
        _app.Services.GetRequiredService<ServerLog>().Stopped();
        await _app.DisposeAsync();
    }

    private static WebApplication Build(
        RunService runs, ApiKey? key, IReadOnlyList<ListenAddress> addresses, LogLevel logLevel)
    {
        // The empty builder reads neither ASPNETCORE_ variables nor appsettings.json, which could open other ports.
        var builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.Limits.MaxConcurrentConnections = ServerLimits.Connections;

            // Past its own limit Kestrel hangs up, and a client that is still sending never sees the refusal.
            kestrel.Limits.MaxRequestBodySize = null;
            foreach (var address in addresses)
            {
                address.AddTo(kestrel);
            }
        });
        ServerLog.Configure(builder.Logging, logLevel);
        builder.Services.AddRoutingCore()
            .Configure<HostOptions>(host => host.ShutdownTimeout = ServerLimits.Shutdown)
            .AddSingleton<IHostLifetime, OwnedLifetime>()
            .AddSingleton(runs).AddSingleton(new Gate(key))
            .AddSingleton<ServerLog>().AddSingleton<ServerMetrics>().AddSingleton<StoreHealth>().AddSingleton<Lanes>()
            .AddSingleton<Reception>().AddSingleton<RunRoutes>().AddSingleton<LiveRoutes>()
            .AddSingleton<Overviews>().AddSingleton<DashboardRoutes>().AddSingleton<RouteTable>();

        var app = builder.Build();
        app.UseRouting().Use(app.Services.GetRequiredService<Reception>().ReceiveAsync);
        foreach (var route in app.Services.GetRequiredService<RouteTable>().All)
        {
            string[] methods = route.Method == HttpMethods.Get ? [route.Method, HttpMethods.Head] : [route.Method];
            app.MapMethods(route.Pattern, methods, route.Handle).WithMetadata(route);
        }

        return app;
    }

    /// <summary>Leaves signals to whoever owns the server.</summary>
    private sealed class OwnedLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
