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
            Summary = "Adds, updates, disables or enables arms.",
            Body = typeof(ChangeArmsBody),
            Parameters = [Parameter.Key],
            Answer = ServerJson.Default.ArmsReceipt,
        },
        new("prefer", HttpMethods.Put, "/runs/{id}/preference", Role.Admin, PreferAsync)
        {
            Summary = "Replaces the run's preference. An object without keys clears it.",
            Body = typeof(PreferBody),
            Parameters = [Parameter.Key],
            Answer = AnswerJson.Default.Receipt,
        },
        new("change", HttpMethods.Patch, "/runs/{id}", Role.Admin, ChangeSetupAsync)
        {
            Summary = "Replaces parts of the run's set-up, or upgrades its rules, and keeps what was learned.",
            Body = typeof(ChangeBody),
            Parameters = [Parameter.Key],
            Answer = AnswerJson.Default.Receipt,
        },
        new("close", HttpMethods.Post, "/runs/{id}/close", Role.Admin, context => RecordAsync(context, new CloseRun()))
        {
            Summary = "Ends the run's decisions. Those that are pending still take their rewards.",
            Answer = AnswerJson.Default.Receipt,
        },
        new("delete", HttpMethods.Delete, "/runs/{id}", Role.Admin, DeleteAsync)
        {
            Summary = "Removes a closed or simulated run, and its snapshots.",
            Answer = AnswerJson.Default.DeletedRun,
        },
    ];

    private Task<IResult> StartAsync(HttpContext context) => context.WithBodyAsync(
        JsonBody.Read<StartBody>,
        body => (context.Objection(body.Id) ?? context.Objection(body.From)) is { } objection ? Replies.Now(objection) : limits.StartAsync(
            () => Replies.WithAsync(
                body.ToRequest,
                start => service.SendAsync(start, context.RequestAborted).ThenAsync(isNew => StartedAsync(context, start, isNew))),
            context.RequestAborted));

    private Task<IResult> StartedAsync(HttpContext context, StartLiveRun start, bool isNew)
    {
        context.Request.RouteValues["id"] = start.Run;
        context.Response.StatusCode = isNew ? StatusCodes.Status201Created : StatusCodes.Status200OK;
        context.Response.Headers.Location = $"{context.Request.Prefix()}/runs/{start.Run}";
        return service.SendAsync(new Summarise(start.Run), context.RequestAborted).ReplyAsync(
            summary => summary with { Notes = [.. start.Scenario.Notices.Union(summary.Notes)] }, AnswerJson.Default.RunSummary);
    }

    private Task<IResult> ChangeArmsAsync(HttpContext context) =>
        ChangeAsync<ChangeArmsBody>(context, (body, run, key) => body.ToCommand(run.Objectives, key));

    private Task<IResult> PreferAsync(HttpContext context) => ChangeAsync<PreferBody>(context, (body, _, key) => body.ToCommand(key));

    private Task<IResult> ChangeSetupAsync(HttpContext context) =>
        ChangeAsync<ChangeBody>(context, (body, run, key) => body.ToCommand(run, key));

    private Task<IResult> DeleteAsync(HttpContext context) =>
        service.DeleteAsync(context.RunId(), context.RequestAborted).ReplyAsync(AnswerJson.Default.DeletedRun);

    /// <summary>A change is read against the run as it is, whose objectives say what its columns and lists mean.</summary>
    private Task<IResult> ChangeAsync<T>(HttpContext context, Func<T, RunView, string?, RunCommand> read)
        where T : JsonBody => context.WithBodyAsync(
        JsonBody.Read<T>,
        body => service.SendAsync(new ReadRun(context.RunId()), context.RequestAborted).ThenAsync(folded =>
            Replies.WithAsync(
                () => read(body, folded.Run, context.Request.Text(Parameter.Key)), command => RecordAsync(context, command))));

    private Task<IResult> RecordAsync(HttpContext context, RunCommand command)
    {
        var recorded = service.SendAsync(new Record(context.RunId(), command with { By = context.Caller().Name }), context.RequestAborted);
        return command is ChangeArms change
            ? recorded.ReplyAsync(
                receipt => new ArmsReceipt(receipt.Position, receipt.Hash, change.Notices), ServerJson.Default.ArmsReceipt)
            : recorded.ReplyAsync(AnswerJson.Default.Receipt);
    }
}
