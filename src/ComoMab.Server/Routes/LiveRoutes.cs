using System.Text.Json;

namespace ComoMab.Server;

/// <summary>The routes that come with every round of a live run. Each replies once its events are durable.</summary>
internal sealed class LiveRoutes(RunService service)
{
    private static readonly Parameter s_skipBad =
        new("skipBad", typeof(bool), "Whether to take the good reports of a list, and give each other one in skipped.");

    public IEnumerable<Route> Routes() =>
    [
        new("decide", HttpMethods.Post, "/runs/{id}/decisions", Role.Decide, DecideAsync)
        {
            Summary = "Gives the next action, or one for each of a list of requests. The same key gives the same decision again.",
            Body = typeof(DecideBody),
            BodyIsOptional = true,
            Parameters = [Parameter.Key],
            Answer = AnswerJson.Default.Decision,
            ListAnswer = AnswerJson.Default.DecisionList,
        },
        new("observe", HttpMethods.Post, "/runs/{id}/observations", Role.Decide, ObserveAsync)
        {
            Summary = "Records rewards: one report, or a list that is taken whole or not at all.",
            Body = typeof(ReportBody),
            Answer = AnswerJson.Default.Receipt,
            ListAnswer = AnswerJson.Default.BatchReceipt,
            Parameters = [s_skipBad, Parameter.Key],
        },
        new("cancel", HttpMethods.Delete, "/runs/{id}/decisions/{round}", Role.Decide, CancelAsync)
        {
            Summary = "Says that a decision was never carried out.",
            Answer = AnswerJson.Default.Receipt,
        },
    ];

    private Task<IResult> DecideAsync(HttpContext context) => context.WithBodyAsync(json =>
    {
        var run = context.RunId();
        var key = context.Request.Text(Parameter.Key);
        var cancellation = context.RequestAborted;
        return json.Kind == JsonValueKind.Array
            ? Replies.WithAsync(
                () => new DecideMany(run, DecideBody.ReadAll(json, key)),
                request =>
                    service.SendAsync(request, cancellation).ReplyAsync(all => new DecisionList(all), AnswerJson.Default.DecisionList))
            : Replies.WithAsync(
                () => new DecideNext(run, JsonBody.Read<DecideBody>(json).ToCommand(key)),
                request => service.SendAsync(request, cancellation).ReplyAsync(AnswerJson.Default.Decision));
    });

    // 404 speaks of the path. A round or a key that the body makes up is a fault of the body.
    private Task<IResult> ObserveAsync(HttpContext context) => context.WithBodyAsync(
        json =>
            new Observe(context.RunId(), ReportBody.ReadAll(json, context.Request.Flag(s_skipBad), context.Request.Text(Parameter.Key))),
        async request => (await service.SendAsync(request, context.RequestAborted)).Match<BatchReceipt, IResult>(
            receipt => request.Command.SkipBad
                ? Answer.Of(receipt, AnswerJson.Default.BatchReceipt)
                : Answer.Of(new Receipt { Position = receipt.Position, Hash = receipt.Hash }, AnswerJson.Default.Receipt),
            refusal => refusal.Code == RefusalKind.UnknownDecision
                ? HttpProblem.Of(refusal) with { Status = StatusCodes.Status400BadRequest, Code = "invalid" }
                : HttpProblem.Of(refusal)));

    private Task<IResult> CancelAsync(HttpContext context) => Replies.WithAsync(
        () => new Record(context.RunId(), new CancelDecision { Round = context.Round() }),
        request => service.SendAsync(request, context.RequestAborted).ReplyAsync(AnswerJson.Default.Receipt));
}
