using System.Net;
using System.Net.Http.Headers;
using System.Security.Authentication;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Microsoft.FSharp.Core;
using Polly;
using Polly.Retry;
using Polly.Timeout;

namespace ComoMab.Client;

/// <summary>One call to the API. Every call is safe to repeat, since each write that needs a key has one.</summary>
internal sealed record Call(HttpMethod Method, string Path, Func<object>? Body = null, string? Key = null)
{
    /// <summary>Whether its answer takes many seconds by nature, so that a second try would only start the work again.</summary>
    public bool IsSlow { get; init; }

    /// <summary>The version that the run's set-up must still have.</summary>
    public long? IfMatch { get; init; }
}

/// <summary>What came of a call's last try.</summary>
internal sealed record Reply(HttpStatusCode Status, byte[] Body, bool WasRepeated);

/// <summary>Sends calls, repeats those that may yet succeed, and turns every failure into a refusal.</summary>
internal sealed class Transport : IDisposable
{
    private static readonly TimeSpan s_slowPatience = TimeSpan.FromMinutes(5);

    private readonly HttpClient _http;
    private readonly ResiliencePipeline<Reply> _retries, _slowRetries;
    private readonly string _place;

    public Transport(Uri server, RunClientOptions options)
    {
        var handler =
            options.Handler ?? new SocketsHttpHandler { PooledConnectionLifetime = TimeSpan.FromMinutes(2), AllowAutoRedirect = false };
        _place = server.GetComponents(UriComponents.SchemeAndServer | UriComponents.Path, UriFormat.UriEscaped).TrimEnd('/');
        _http = new HttpClient(handler, disposeHandler: options.Handler is null)
        {
            BaseAddress = new Uri(_place + "/"),
            Timeout = Timeout.InfiniteTimeSpan,
            DefaultRequestHeaders = { Authorization = options.ApiKey?.Trim() is { Length: > 0 } key ? new("Bearer", key) : null },
        };
        var slow = options.Patience > s_slowPatience ? options.Patience : s_slowPatience;
        _retries = Retries(options.Patience, options.TryTime);
        _slowRetries = Retries(slow, slow);
    }

    public Task<FSharpResult<T, Refusal>> SendAsync<T>(Call call, JsonTypeInfo<T> json, CancellationToken cancellation) =>
        SendAsync(call, reply => Read(reply, json), cancellation);

    public async Task<FSharpResult<T, Refusal>> SendAsync<T>(Call call, Func<Reply, T> read, CancellationToken cancellation)
    {
        try
        {
            return FSharpResult<T, Refusal>.NewOk(read(await ExchangeAsync(call, cancellation).ConfigureAwait(false)));
        }
        catch (RefusalException refused)
        {
            return FSharpResult<T, Refusal>.NewError(refused.Refusal);
        }
    }

    /// <exception cref="RefusalException">The reply is a problem, or is not ComoMab's.</exception>
    public T Read<T>(Reply reply, JsonTypeInfo<T> json)
    {
        try
        {
            return (int)reply.Status is >= 200 and < 300 && JsonSerializer.Deserialize(reply.Body, json) is { } answer
                ? answer
                : throw new RefusalException(Problems.Of(reply, _place));
        }
        catch (JsonException broken)
        {
            throw new RefusalException(Problems.Of(reply, _place), broken);
        }
    }

    public void Dispose() => _http.Dispose();

    private static ResiliencePipeline<Reply> Retries(TimeSpan patience, TimeSpan tryTime) => new ResiliencePipelineBuilder<Reply>()
        .AddTimeout(patience)
        .AddRetry(new RetryStrategyOptions<Reply>
        {
            ShouldHandle = tried => new(MayPass(tried.Outcome)),
            MaxRetryAttempts = int.MaxValue,
            BackoffType = DelayBackoffType.Exponential,
            Delay = TimeSpan.FromMilliseconds(20),
            MaxDelay = TimeSpan.FromSeconds(1),
            UseJitter = true,
        })
        .AddTimeout(tryTime)
        .Build();

    private static bool MayPass(Outcome<Reply> outcome) => outcome.Exception switch
    {
        null => (int)outcome.Result!.Status is 408 or 429 or 502 or 503 or 504,
        HttpRequestException failure => failure.InnerException is not AuthenticationException,
        var other => other is TimeoutRejectedException,
    };

    private static byte[]? BytesOf(Call call)
    {
        try
        {
            return call.Key is { } key && (key.Length == 0 || key != key.Trim() || key.AsSpan().ContainsAnyExceptInRange(' ', '~'))
                ? throw Problems.Invalid("key", "It cannot be sent in a header.", "Use printable ASCII, with no space at its ends.")
                : call.Body is null ? null : Bodies.Bytes(call.Body());
        }
        catch (ArgumentException)
        {
            throw Problems.Invalid("request", "It holds a number that is not finite, or one name twice.", "Correct it.");
        }
    }

    private async Task<Reply> ExchangeAsync(Call call, CancellationToken cancellation)
    {
        var body = BytesOf(call);
        var tries = 0;
        Refusal? last = null;
        try
        {
            return await (call.IsSlow ? _slowRetries : _retries).ExecuteAsync(TryAsync, cancellation).ConfigureAwait(false);
        }
        catch (Exception failure) when (failure is TimeoutRejectedException or HttpRequestException)
        {
            throw new RefusalException(last ?? Problems.Away(_place, "It gave no answer in time"), failure);
        }

        async ValueTask<Reply> TryAsync(CancellationToken stop)
        {
            using var request = new HttpRequestMessage(call.Method, call.Path);
            request.Content = body is null
                ? null
                : new ByteArrayContent(body) { Headers = { ContentType = new MediaTypeHeaderValue("application/json") } };
            if (call.Key is not null)
            {
                request.Headers.TryAddWithoutValidation("Idempotency-Key", call.Key);
            }

            if (call.IfMatch is { } version)
            {
                request.Headers.IfMatch.Add(new EntityTagHeaderValue(FormattableString.Invariant($"\"{version}\"")));
            }

            try
            {
                tries++;
                using var response = await _http.SendAsync(request, stop).ConfigureAwait(false);
                var reply =
                    new Reply(response.StatusCode, await response.Content.ReadAsByteArrayAsync(stop).ConfigureAwait(false), tries > 1);
                last = response.IsSuccessStatusCode ? null : Problems.Of(reply, _place);
                return reply;
            }
            catch (HttpRequestException failure)
            {
                last = Problems.Away(_place, $"It cannot be reached: {failure.GetBaseException().Message.TrimEnd('.')}");
                throw;
            }
        }
    }
}
