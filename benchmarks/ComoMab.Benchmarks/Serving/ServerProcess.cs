using System.Diagnostics;
using System.Text.Json;

namespace ComoMab.Benchmarks;

/// <summary>A <c>comomab serve</c> on a free loopback port, which ends with this object.</summary>
internal sealed class ServerProcess(Process process, Uri url) : IDisposable
{
    private readonly HttpClient _http =
        new(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = url, Timeout = Timeout.InfiniteTimeSpan };

    public Process Process => process;

    public Uri Url => url;

    public static async Task<ServerProcess> StartAsync(string tool, string store, long? heapBytes = null)
    {
        var process = Process.Start(new ProcessStartInfo(tool, ["serve", "--urls", "http://127.0.0.1:0", "--store", store, "--json"])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["COMOMAB_API_KEY"] = null, ["DOTNET_GCHeapHardLimit"] = heapBytes?.ToString("X", null) },
        })!;
        var log = process.StandardError.ReadToEndAsync();
        var listening = JsonElement.Parse(await process.StandardOutput.ReadLineAsync() ?? throw new InvalidOperationException(await log));
        return new ServerProcess(process, new Uri(listening.GetProperty("urls")[0].GetString()!));
    }

    /// <summary>Makes a request that must succeed: a POST if it has a body.</summary>
    public async Task<string> SendAsync(string path, string? body = null)
    {
        using var request = new HttpRequestMessage(body is null ? HttpMethod.Get : HttpMethod.Post, path);
        request.Content = body is null ? null : new StringContent(body);
        using var reply = await _http.SendAsync(request);
        var text = await reply.Content.ReadAsStringAsync();
        return reply.IsSuccessStatusCode ? text : throw new InvalidOperationException($"{path}: {text}");
    }

    public void Dispose()
    {
        _http.Dispose();
        process.Kill();
        process.WaitForExit();
        process.Dispose();
    }
}
