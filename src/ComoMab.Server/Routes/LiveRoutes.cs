namespace ComoMab.Server;

/// <summary>The routes that come with every round of a live run. Each replies once its events are durable.</summary>
internal sealed class LiveRoutes(RunService service)
{
    public IEnumerable<Route> Routes() =>
    [
        new("decide", HttpMethods.Post, "/runs/{id}/decisions", Role.Decide, DecideAsync)
        {
            Summary = "Gives the next action. The same key gives the same decision again.",
            Body = typeof(DecideBody),
            BodyIsOptional = true,
            Answer = AnswerJson.Default.Decision,
        },
        new("observe", HttpMethods.Post, "/runs/{id}/observations", Role.Decide, ObserveAsync)
        {
            Summary = "Records rewards: one report, or a list that is taken whole or not at all.",
            Body = typeof(ReportBody),
            Answer = AnswerJson.Default.Receipt,
            ListAnswer = AnswerJson.Default.Receipt,
        },
        new("cancel", HttpMethods.Delete, "/runs/{id}/decisions/{round}", Role.Decide, CancelAsync)
        {
            Summary = "Says that a decision was never carried out.",
            Answer = AnswerJson.Default.Receipt,
        },
    ];

    private Task<IResult> DecideAsync(HttpContext context) => context.WithBodyAsync(
        json => new DecideNext(context.RunId(), Body.Read<DecideBody>(json).ToCommand()),
        request => service.SendAsync(request, context.RequestAborted).ReplyAsync(AnswerJson.Default.Decision));

    // 404 speaks of the path. A round or a key that the body makes up is a fault of the body.
    private Task<IResult> ObserveAsync(HttpContext context) => context.WithBodyAsync(
        json => new Record(context.RunId(), new ObserveRewards { Reports = ReportBody.ReadAll(json) }),
        async request => (await service.SendAsync(request, context.RequestAborted)).TryGetValue(out var receipt, out var refusal)
            ? Answer.Of(receipt, AnswerJson.Default.Receipt)
            : HttpProblem.Of(refusal.Kind == RefusalKind.NotFound && await service.Store.HasRunAsync(request.Run, context.RequestAborted)
                ? refusal with { Kind = RefusalKind.Invalid }
                : refusal));

    private Task<IResult> CancelAsync(HttpContext context) => Replies.WithAsync(
        () => new Record(context.RunId(), new CancelDecision { Round = context.Round() }),
        request => service.SendAsync(request, context.RequestAborted).ReplyAsync(AnswerJson.Default.Receipt));
}
