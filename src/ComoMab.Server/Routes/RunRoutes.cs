using System.Text.Json.Serialization.Metadata;
using MediatR;

namespace ComoMab.Server;

/// <summary>The routes that start runs and read them.</summary>
internal sealed class RunRoutes(RunService service, Lanes lanes)
{
    private const string JsonLines = "application/x-ndjson";

    public IEnumerable<Route> Routes() =>
    [
        new("start", HttpMethods.Post, "/runs", StartAsync)
        {
            Summary = "Starts a live run, or finds it started with the same set-up.",
            Body = "Start",
            Answer = AnswerJson.Default.RunSummary,
            Creates = true,
        },
        new("list", HttpMethods.Get, "/runs", ListAsync)
        {
            Summary = "Lists the stored runs.",
            Answer = AnswerJson.Default.RunList,
        },
        new("summarise", HttpMethods.Get, "/runs/{id}", SummariseAsync)
        {
            Summary = "Gives what a run has done and learned.",
            Answer = AnswerJson.Default.RunSummary,
        },
        new("explain", HttpMethods.Get, "/runs/{id}/decisions/{round}", ExplainAsync)
        {
            Summary = "Says why a round chose its action, and why not another.",
            Query = ["whyNot"],
            Answer = AnswerJson.Default.Explanation,
        },
        new("recommend", HttpMethods.Get, "/runs/{id}/recommendation", RecommendAsync)
        {
            Summary = "Gives what to settle on now, and records nothing.",
            Answer = AnswerJson.Default.Recommendation,
        },
        new("events", HttpMethods.Get, "/runs/{id}/events", ExportAsync)
        {
            Summary = "Gives a run's events with their hashes, one JSON object a line.",
            Query = ["from", "limit"],
            MediaType = JsonLines,
        },
    ];

    private async Task StartAsync(HttpContext context)
    {
        using var body = await context.Request.ReadJsonAsync();
        var cancellation = context.RequestAborted;
        var (id, notices, isNew) = await lanes.StartAsync(
            async () =>
            {
                var start = CommandJson.ReadStart(body.Input());
                return (start.Run, start.Scenario.Notices, await service.SendAsync(start, cancellation).UnwrapAsync());
            },
            cancellation);
        context.Request.RouteValues["id"] = id;
        var summary = await ReadAsync(id, new Summarise(id), cancellation);
        context.Response.StatusCode = isNew ? StatusCodes.Status201Created : StatusCodes.Status200OK;
        context.Response.Headers.Location = $"/runs/{id}";
        await context.ReplyAsync(summary with { Notes = [.. notices.Union(summary.Notes)] }, AnswerJson.Default.RunSummary);
    }

    // No run has the empty ID, so listings take turns only with each other.
    private async Task ListAsync(HttpContext context) => await context.ReplyAsync(
        new RunList(await ReadAsync("", new ListRuns(), context.RequestAborted)), AnswerJson.Default.RunList);

    private Task SummariseAsync(HttpContext context) =>
        AnswerAsync(context, new Summarise(context.RunId()), AnswerJson.Default.RunSummary);

    private Task RecommendAsync(HttpContext context) =>
        AnswerAsync(context, new Recommend(context.RunId()), AnswerJson.Default.Recommendation);

    private Task ExplainAsync(HttpContext context)
    {
        var given = context.Request.Query["whyNot"].OfType<string>().Where(names => names.Length > 0);
        var request = new Explain(context.RunId(), context.Round(), CommandJson.CheckArmNames([.. given], "whyNot"));
        return AnswerAsync(context, request, AnswerJson.Default.Explanation);
    }

    private async Task ExportAsync(HttpContext context)
    {
        var (query, cancellation) = (context.Request.Query, context.RequestAborted);
        var limit = query.Whole("limit", least: 1) ?? ServerLimits.DefaultEvents;
        if (limit > ServerLimits.Events)
        {
            throw Refuse.TooLarge(
                "limit",
                $"One request gives at most {Refuse.Count(ServerLimits.Events)} events.",
                "Ask for fewer, and go on with \"from\".");
        }

        var request =
            new ExportEvents(context.RunId(), context.Response.Body, query.Whole("from", least: 0) ?? 0, limit);
        context.Response.ContentType = JsonLines;
        await lanes.ExportAsync(() => service.SendAsync(request, cancellation).UnwrapAsync(), cancellation);
    }

    private async Task AnswerAsync<T>(HttpContext context, IRequest<T> request, JsonTypeInfo<T> json) =>
        await context.ReplyAsync(await ReadAsync(context.RunId(), request, context.RequestAborted), json);

    private Task<T> ReadAsync<T>(string run, IRequest<T> request, CancellationToken cancellation) =>
        lanes.ReadAsync(run, () => service.SendAsync(request, cancellation).UnwrapAsync(), cancellation);
}
