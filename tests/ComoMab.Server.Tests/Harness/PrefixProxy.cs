using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace ComoMab.Server.Tests;

/// <summary>A reverse proxy on loopback that serves a test's server under a path, and can fall silent as a paused server does.</summary>
internal sealed class PrefixProxy : IAsyncDisposable
{
    private const string Prefix = "/tools/bandit";

    private readonly HttpClient _upstream;
    private readonly WebApplication _app;

    private PrefixProxy(string target)
    {
        _upstream = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new Uri(target) };
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        _app = builder.Build();
        _app.Map(Prefix, branch => branch.Run(ForwardAsync));
    }

    public string Url => _app.Urls.Single() + Prefix;

    /// <summary>While it is set, a request that comes is never answered.</summary>
    public bool IsSilent { get; set; }

    public static async Task<PrefixProxy> StartAsync(string target)
    {
        var proxy = new PrefixProxy(target);
        await proxy._app.StartAsync();
        return proxy;
    }

    public async ValueTask DisposeAsync()
    {
        await _app.StopAsync(new CancellationToken(canceled: true));
        await _app.DisposeAsync();
        _upstream.Dispose();
    }

    private async Task ForwardAsync(HttpContext context)
    {
        var request = context.Request;
        await Task.Delay(IsSilent ? Timeout.Infinite : 0, context.RequestAborted);
        using var message = new HttpRequestMessage(new HttpMethod(request.Method), request.Path + request.QueryString);
        message.Content = request.ContentLength > 0 ? new StreamContent(request.Body) : null;
        foreach (var (name, values) in request.Headers)
        {
            message.Headers.TryAddWithoutValidation(name, (string?)values);
        }

        using var reply = await _upstream.SendAsync(message, context.RequestAborted);
        context.Response.StatusCode = (int)reply.StatusCode;
        foreach (var (name, values) in reply.Headers.NonValidated.Concat(reply.Content.Headers.NonValidated))
        {
            context.Response.Headers[name] = values.ToString();
        }

        await reply.Content.CopyToAsync(context.Response.Body, context.RequestAborted);
    }
}
