using System.Text.Json;

namespace ComoMab.Server;

/// <summary>The routes that come with every round of a live run. Each replies once its events are durable.</summary>
internal sealed class LiveRoutes(RunService service)
{
    private static readonly Parameter s_skipBad =
        new("skipBad", typeof(bool), "Whether to take the good reports of a list, and give each other one in skipped.");

    /// <summary>The first two take a list as well, but a generated client needs one type of body and of answer for each route.</summary>
    public IEnumerable<Route> Routes() =>
    [
        Route.Json("decide", HttpMethods.Post, "/runs/{id}/decisions", Role.Decide, DecideAsync) with
        {
            Summary = "Gives the next action. The same key gives the same decision again.",
            Body = typeof(DecideBody),
            BodyIsOptional = true,
            Parameters = [Parameter.Key],
            Answer = typeof(Decision),
        },
        Route.Json("observe", HttpMethods.Post, "/runs/{id}/observations", Role.Decide, ObserveAsync) with
        {
            Summary = "Records rewards of one decision.",
            Body = typeof(ReportBody),
            Parameters = [s_skipBad, Parameter.Key],
        },
        Route.Json("decideAll", HttpMethods.Post, "/runs/{id}/decision-lists", Role.Decide, DecideAllAsync) with
        {
            Summary = "Gives an action for each of a list of requests, in one durable write.",
            Body = typeof(DecideBody[]),
            Parameters = [Parameter.Key],
        },
        Route.Json("observeAll", HttpMethods.Post, "/runs/{id}/observation-lists", Role.Decide, ObserveAllAsync) with
        {
            Summary = "Records a list of reports, whole or not at all unless bad ones are skipped.",
            Body = typeof(ReportBody[]),
            Parameters = [s_skipBad, Parameter.Key],
        },
        Route.Json("cancel", HttpMethods.Delete, "/runs/{id}/decisions/{round}", Role.Decide, CancelAsync) with
        {
            Summary = "Says that a decision was never carried out.",
        },
    ];

    private async Task<object> DecideAsync(HttpContext context)
    {
        var body = await context.BodyAsync();
        if (body.Kind == JsonValueKind.Array)
        {
            return await DecideAllAsync(context, body);
        }

        var request = Commands.Decide(body, context.Request.Text(Parameter.Key));
        return await service.Live(context.RunId()).DecideAsync(request, context.RequestAborted).UnwrapAsync();
    }

    private async Task<DecisionList> DecideAllAsync(HttpContext context) => await DecideAllAsync(context, await context.BodyAsync());

    private async Task<DecisionList> DecideAllAsync(HttpContext context, JsonInput list)
    {
        var key = context.Request.Text(Parameter.Key);
        var command = new SelectActions { Requests = [.. Commands.DecideAll(list, key)], ListKey = key is null ? null : (key, 0) };
        return new DecisionList(await service.SendAsync(new DecideMany(context.RunId(), command), context.RequestAborted).UnwrapAsync());
    }

    private async Task<Receipt> ObserveAsync(HttpContext context)
    {
        var receipt = await ObserveAllAsync(context);
        return context.Request.Flag(s_skipBad) ? receipt : receipt.WithoutSkipped();
    }

    private async Task<BatchReceipt> ObserveAllAsync(HttpContext context)
    {
        var request = Commands.Observe(await context.BodyAsync(), context.Request.Flag(s_skipBad), context.Request.Text(Parameter.Key));
        var result = await service.Live(context.RunId()).ObserveAsync(request, context.RequestAborted);

        // 404 speaks of the path. A round or a key that the body makes up is a fault of the body.
        return result is { IsError: true, ErrorValue: { Code: RefusalKind.UnknownDecision } unknown }
            ? throw new ProblemException(HttpProblem.Of(unknown) with { Status = StatusCodes.Status400BadRequest, Code = "invalid" })
            : result.Unwrap();
    }

    private Task<Receipt> CancelAsync(HttpContext context) =>
        service.Live(context.RunId()).CancelAsync(context.Round(), context.RequestAborted).UnwrapAsync();
}
