namespace ComoMab.Server;

/// <summary>The routes that write to a live run. Each replies once its events are durable.</summary>
internal sealed class LiveRoutes(RunService service)
{
    public IEnumerable<Route> Routes() =>
    [
        new("decide", HttpMethods.Post, "/runs/{id}/decisions", DecideAsync)
        {
            Summary = "Gives the next action. The same key gives the same decision again.",
            Body = "Decide",
            BodyIsOptional = true,
            Answer = AnswerJson.Default.Decision,
            IsRoutine = true,
        },
        new("observe", HttpMethods.Post, "/runs/{id}/observations", ObserveAsync)
        {
            Summary = "Records rewards: one report, or a list that is taken whole or not at all.",
            Body = "Observe",
            Answer = AnswerJson.Default.Receipt,
            IsRoutine = true,
        },
        new("cancel", HttpMethods.Delete, "/runs/{id}/decisions/{round}", CancelAsync)
        {
            Summary = "Says that a decision was never carried out.",
            Answer = AnswerJson.Default.Receipt,
            IsRoutine = true,
        },
        new("changeArms", HttpMethods.Post, "/runs/{id}/arms", ChangeArmsAsync)
        {
            Summary = "Adds, disables or enables arms.",
            Body = "ChangeArms",
            Answer = AnswerJson.Default.Receipt,
        },
        new("prefer", HttpMethods.Put, "/runs/{id}/preference", PreferAsync)
        {
            Summary = "Replaces the run's preference. An object without keys clears it.",
            Body = "Prefer",
            Answer = AnswerJson.Default.Receipt,
        },
    ];

    private async Task DecideAsync(HttpContext context)
    {
        using var body = await context.Request.ReadJsonAsync(mayBeEmpty: true);
        var request = new DecideNext(context.RunId(), CommandJson.ReadDecision(body.Input()));
        var decision = (await service.SendAsync(request, context.RequestAborted)).Unwrap();
        await context.ReplyAsync(decision, AnswerJson.Default.Decision);
    }

    private async Task ObserveAsync(HttpContext context)
    {
        using var body = await context.Request.ReadJsonAsync();
        try
        {
            await RecordAsync(context, CommandJson.ReadObservations(body.Input()));
        }
        catch (RefusalException refused) when (refused.Refusal.Kind == RefusalKind.NotFound
            && refused.Refusal.Place.StartsWith(RequestBody.Place, StringComparison.Ordinal))
        {
            // 404 speaks of the path. A round or a key that the body makes up is a fault of the body.
            throw new RefusalException(refused.Refusal with { Kind = RefusalKind.Invalid });
        }
    }

    private Task CancelAsync(HttpContext context) =>
        RecordAsync(context, new CancelDecision { Round = context.Round() });

    private async Task ChangeArmsAsync(HttpContext context)
    {
        using var body = await context.Request.ReadJsonAsync();
        var folded = await service.SendAsync(new ReadRun(context.RunId()), context.RequestAborted).UnwrapAsync();
        await RecordAsync(context, CommandJson.ReadArms(body.Input(), folded.Run.Problem.Objectives));
    }

    private async Task PreferAsync(HttpContext context)
    {
        using var body = await context.Request.ReadJsonAsync();
        await RecordAsync(context, new ChangePreference { Preference = SettingsJson.ReadPreference(body.Input()) });
    }

    private async Task RecordAsync(HttpContext context, RunCommand command)
    {
        var receipt = (await service.SendAsync(new Record(context.RunId(), command), context.RequestAborted)).Unwrap();
        await context.ReplyAsync(receipt, AnswerJson.Default.Receipt);
    }
}
