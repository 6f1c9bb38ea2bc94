namespace ComoMab.Server;

/// <summary>The routes that start a run, change its set-up, and end it.</summary>
internal sealed class AdminRoutes(RunService service, ConcurrencyLimits limits)
{
    public IEnumerable<Route> Routes() =>
    [
        new("start", HttpMethods.Post, "/runs", Role.Admin, StartAsync)
        {
            Summary = "Starts a live run, or finds it started with the same set-up.",
            Body = typeof(StartBody),
            Answer = AnswerJson.Default.RunSummary,
            Creates = true,
        },
        new("changeArms", HttpMethods.Post, "/runs/{id}/arms", Role.Admin, ChangeArmsAsync)
        {
            Summary = "Adds, disables or enables arms.",
            Body = typeof(ChangeArmsBody),
            Answer = AnswerJson.Default.Receipt,
        },
        new("prefer", HttpMethods.Put, "/runs/{id}/preference", Role.Admin, PreferAsync)
        {
            Summary = "Replaces the run's preference. An object without keys clears it.",
            Body = typeof(PreferBody),
            Answer = AnswerJson.Default.Receipt,
        },
    ];

    private Task<IResult> StartAsync(HttpContext context) => context.WithBodyAsync(
        Body.Read<StartBody>,
        body => context.Objection(body.Id) is { } objection ? Replies.Now(objection) : limits.StartAsync(
            () => Replies.WithAsync(
                body.ToRequest,
                start => service.SendAsync(start, context.RequestAborted).ThenAsync(isNew => StartedAsync(context, start, isNew))),
            context.RequestAborted));

    private Task<IResult> StartedAsync(HttpContext context, StartLiveRun start, bool isNew)
    {
        context.Request.RouteValues["id"] = start.Run;
        context.Response.StatusCode = isNew ? StatusCodes.Status201Created : StatusCodes.Status200OK;
        context.Response.Headers.Location = $"{context.Request.Prefix()}/runs/{start.Run}";
        return service.SendAsync(new Summarise(start.Run), context.RequestAborted).ThenAsync(summary => Replies.Now(
            Answer.Of(summary with { Notes = [.. start.Scenario.Notices.Union(summary.Notes)] }, AnswerJson.Default.RunSummary)));
    }

    private Task<IResult> ChangeArmsAsync(HttpContext context) => context.WithBodyAsync(
        Body.Read<ChangeArmsBody>,
        body => service.SendAsync(new ReadRun(context.RunId()), context.RequestAborted).ThenAsync(
            folded => Replies.WithAsync(() => body.ToCommand(folded.Run.Objectives), command => ChangeAsync(context, command))));

    private Task<IResult> PreferAsync(HttpContext context) =>
        context.WithBodyAsync(json => Body.Read<PreferBody>(json).ToCommand(), command => ChangeAsync(context, command));

    private Task<IResult> ChangeAsync(HttpContext context, RunCommand command) =>
        service.SendAsync(new Record(context.RunId(), command), context.RequestAborted).ReplyAsync(AnswerJson.Default.Receipt);
}
