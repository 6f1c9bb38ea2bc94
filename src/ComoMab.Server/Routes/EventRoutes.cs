using System.Buffers;
using System.Diagnostics;
using System.Text;
using Microsoft.Extensions.Hosting;

namespace ComoMab.Server;

/// <summary>The route that streams a run's events: those that are stored, and on request those that come.</summary>
internal sealed class EventRoutes(
    RunService service, ConcurrencyLimits limits, KeyRing keys, ServerSettings settings, IHostApplicationLifetime lifetime)
{
    private const string JsonLines = "application/x-ndjson";
    private const string EventStream = "text/event-stream";

    /// <summary>Proxies close a connection that stays silent, usually after a minute.</summary>
    private static readonly TimeSpan s_heartbeat = TimeSpan.FromSeconds(15);

    private static readonly Parameter s_from = new("from", typeof(long), "The first position; 0 by default.") { Least = 0 };

    private static readonly Parameter s_limit =
        new("limit", typeof(long), $"The most events to give; without follow, {ServerLimits.DefaultEvents} by default.")
        {
            Least = 1,
            Most = ServerLimits.Events,
        };

    private static readonly Parameter s_follow = new("follow", typeof(bool), "Whether to go on with new events, as server-sent events.");

    private static readonly Parameter s_lastId =
        new("Last-Event-ID", typeof(long), "With follow, the position to go on after, in place of from.") { IsHeader = true, Least = 0 };

    public IEnumerable<Route> Routes() =>
    [
        new("events", HttpMethods.Get, "/runs/{id}/events", Role.Read, EventsAsync)
        {
            Summary = "Gives a run's events with their hashes, one JSON object a line. Fewer than the limit mean that there are no more.",
            Parameters = [s_from, s_limit, s_follow, s_lastId],
            MediaTypes = [JsonLines, EventStream],
        },
    ];

    private Task<IResult> EventsAsync(HttpContext context)
    {
        var from = context.Request.Whole(s_from) ?? 0;
        var limit = context.Request.Whole(s_limit);
        if (limit > ServerLimits.Events)
        {
            throw Refuse.TooLarge(
                "limit",
                $"One request gives at most {Refuse.Count(ServerLimits.Events)} events.",
                "Ask for fewer, and go on with \"from\".");
        }

        if (!context.Request.Flag(s_follow))
        {
            return limits.ExportAsync(() => ExportAsync(context, from, limit ?? ServerLimits.DefaultEvents), context.RequestAborted);
        }

        from = context.Request.Whole(s_lastId) is { } last ? Math.Max(last, last + 1) : from;
        return limits.FollowAsync(() => FollowAsync(context, from, limit ?? long.MaxValue));
    }

    private async Task<IResult> ExportAsync(HttpContext context, long from, long limit)
    {
        await using var output = PacedStream.Open(context, settings.Stall);
        context.Response.ContentType = JsonLines;
        await service.SendAsync(new ExportEvents(context.RunId(), output, from, limit), context.RequestAborted).UnwrapAsync();
        return TypedResults.Empty;
    }

    /// <summary>It ends when the server stops or the key is withdrawn. A client then asks again, and resumes or is refused.</summary>
    private async Task<IResult> FollowAsync(HttpContext context, long from, long left)
    {
        await using var output = PacedStream.Open(context, settings.Stall);
        var frames = new ArrayBufferWriter<byte>();
        var spokeAt = 0L;
        await foreach (var lines in EventFeed.FollowAsync(service.Store, context.RunId(), from, context.RequestAborted))
        {
            if (!context.Response.HasStarted)
            {
                context.Response.ContentType = EventStream;
                context.Response.Headers["X-Accel-Buffering"] = "no";
            }

            if (HttpMethods.IsHead(context.Request.Method) || keys.Find(context.Request) != context.Caller())
            {
                break;
            }

            frames.ResetWrittenCount();
            foreach (var line in lines.Take((int)Math.Min(left, lines.Count)))
            {
                Encoding.ASCII.GetBytes(FormattableString.Invariant($"id: {line.Position}\ndata: "), frames);
                frames.Write([.. line.Text, .. "\n\n"u8]);
                left--;
            }

            if (frames.WrittenCount > 0 || spokeAt == 0 || Stopwatch.GetElapsedTime(spokeAt) > s_heartbeat)
            {
                await output.WriteAsync(frames.WrittenCount > 0 ? frames.WrittenMemory : ":\n\n"u8.ToArray(), context.RequestAborted);
                spokeAt = Stopwatch.GetTimestamp();
            }

            if (left == 0 || lifetime.ApplicationStopping.IsCancellationRequested)
            {
                break;
            }
        }

        return TypedResults.Empty;
    }
}
