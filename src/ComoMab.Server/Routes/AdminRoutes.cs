namespace ComoMab.Server;

/// <summary>The routes that start a run, change its set-up, and end it.</summary>
internal sealed class AdminRoutes(RunService service, ConcurrencyLimits limits)
{
    private static readonly Parameter s_force =
        new("force", typeof(bool), "Whether to remove an open run too, as when the store is too full to close it.");

    public IEnumerable<Route> Routes() =>
    [
        Route.Json("start", HttpMethods.Post, "/runs", Role.Admin, StartAsync) with
        {
            Summary = "Starts a live run, or finds it started with the same set-up.",
            Body = typeof(StartBody),
            Creates = true,
        },
        Route.Json("changeArms", HttpMethods.Post, "/runs/{id}/arms", Role.Admin, ChangeArmsAsync) with
        {
            Summary = "Adds, updates, disables or enables arms.",
            Body = typeof(ChangeArmsBody),
            Parameters = [Parameter.Key],
        },
        Route.Json("prefer", HttpMethods.Put, "/runs/{id}/preference", Role.Admin, PreferAsync) with
        {
            Summary = "Replaces the run's preference. An object without keys clears it.",
            BodyShape = "Prefer",
            Parameters = [Parameter.Key, Parameter.IfMatch],
        },
        Route.Json("change", HttpMethods.Patch, "/runs/{id}", Role.Admin, ChangeSetupAsync) with
        {
            Summary = "Replaces parts of the run's set-up, or upgrades its rules, and keeps what was learned.",
            BodyShape = "Change",
            Parameters = [Parameter.Key, Parameter.IfMatch],
        },
        Route.Json("close", HttpMethods.Post, "/runs/{id}/close", Role.Admin, context => RecordAsync(context, new CloseRun())) with
        {
            Summary = "Ends the run's decisions. Those that are pending still take their rewards.",
        },
        Route.Json("delete", HttpMethods.Delete, "/runs/{id}", Role.Admin, DeleteAsync) with
        {
            Summary = "Removes a closed or simulated run, and its snapshots.",
            Parameters = [s_force],
        },
    ];

    private async Task<RunSummary> StartAsync(HttpContext context)
    {
        var body = await context.BodyAsync();
        if ((context.Objection(body.Optional("id")?.Text()) ?? context.Objection(body.Optional("from")?.Text())) is { } objection)
        {
            throw new ProblemException(objection);
        }

        return await limits.StartAsync(() => StartAsync(context, Commands.Start(body)), context.RequestAborted);
    }

    private async Task<RunSummary> StartAsync(HttpContext context, StartLiveRun start)
    {
        var run = await service.StartAsync(start.Run, start.Scenario, start.Seed, start.From, context.RequestAborted).UnwrapAsync();
        context.Request.RouteValues["id"] = run.Id;
        context.Response.StatusCode = run.IsNew ? StatusCodes.Status201Created : StatusCodes.Status200OK;
        context.Response.Headers.Location = $"{context.Request.Prefix()}/runs/{run.Id}";
        var summary = context.Tagged(await run.SummariseAsync(context.RequestAborted).UnwrapAsync());
        return summary with { Notes = [.. start.Scenario.Notices.Concat(run.Notices).Union(summary.Notes)] };
    }

    private async Task<ArmsReceipt> ChangeArmsAsync(HttpContext context)
    {
        var change = Commands.ChangeArms(await context.BodyAsync(), (await RunAsync(context)).Objectives);
        var receipt = await RecordAsync(context, change with { Key = context.Request.Text(Parameter.Key) });
        return new ArmsReceipt(receipt.Position, receipt.Hash, change.Notices);
    }

    private async Task<Receipt> PreferAsync(HttpContext context) => await RecordAsync(context, new ChangePreference
    {
        Preference = SettingsJson.ReadPreference(await context.BodyAsync()),
        Key = context.Request.Text(Parameter.Key),
        IfMatch = context.Request.IfMatch(),
    });

    private async Task<Receipt> ChangeSetupAsync(HttpContext context)
    {
        var body = await context.BodyAsync();
        var run = await RunAsync(context);
        var change = ChangeJson.Read(RequestLimits.Change(body, run.EnabledArms.Count), run.Objectives.Count);
        return await RecordAsync(context, change with { Key = context.Request.Text(Parameter.Key), IfMatch = context.Request.IfMatch() });
    }

    private Task<DeletedRun> DeleteAsync(HttpContext context) =>
        service.SendAsync(new DeleteRun(context.RunId(), context.Request.Flag(s_force)), context.RequestAborted).UnwrapAsync();

    /// <summary>A change is read against the run as it is, whose objectives say what its columns and lists mean.</summary>
    private async Task<RunView> RunAsync(HttpContext context) =>
        (await service.SendAsync(new ReadRun(context.RunId()), context.RequestAborted).UnwrapAsync()).Run;

    private Task<Receipt> RecordAsync(HttpContext context, RunCommand command) =>
        service.SendAsync(new Record(context.RunId(), command with { By = context.Caller().Name }), context.RequestAborted).UnwrapAsync();
}

/// <summary>The receipt of a change of arms, with the notices that the command prints.</summary>
internal sealed record ArmsReceipt(long Position, string Hash, IReadOnlyList<string> Notes);
