namespace ComoMab.Server;

/// <summary>The routes that read runs.</summary>
internal sealed class RunRoutes(RunService service, ConcurrencyLimits limits)
{
    private static readonly Parameter s_whyNot = new("whyNot", typeof(string[]), "The arms of another action.");

    public static Parameter Context { get; } =
        new("context.", typeof(string), "What a request tells of itself: context.NAME=VALUE for each part.");

    private static readonly Parameter s_target = new(
        "target", typeof(string[]), "Any of logged, holdout, uniform, learned and action:ARM,ARM. The default is the first four.");

    private static readonly Parameter s_seed = new("seed", typeof(ulong), "What the evaluation's own draws derive from; 0 by default.");

    public IEnumerable<Route> Routes() =>
    [
        Route.Json("list", HttpMethods.Get, "/runs", Role.Read, ListAsync) with
        {
            Summary = "Lists the stored runs that the key may reach.",
        },
        Route.Json("summarise", HttpMethods.Get, "/runs/{id}", Role.Read, SummariseAsync) with
        {
            Summary = "Gives what a run has done and learned.",
        },
        Route.Json("explain", HttpMethods.Get, "/runs/{id}/decisions/{round}", Role.Read, ExplainAsync) with
        {
            Summary = "Says why a round chose its action, and why not another.",
            Parameters = [s_whyNot],
        },
        Route.Json("recommend", HttpMethods.Get, "/runs/{id}/recommendation", Role.Read, RecommendAsync) with
        {
            Summary = "Gives what to settle on now, and records nothing.",
            Parameters = [Context],
        },
        Route.Json("evaluate", HttpMethods.Get, "/runs/{id}/evaluation", Role.Read, EvaluateAsync) with
        {
            Summary = "Says what other ways of choosing would have earned.",
            Parameters = [s_target, s_seed],
        },
    ];

    public static Dictionary<string, ContextValue> ContextOf(HttpRequest request) =>
        request.Family(Context).ToDictionary(part => part.Name, part => (ContextValue)part.Text);

    // No run has the empty ID, so listings take turns only with each other.
    private async Task<RunList> ListAsync(HttpContext context) => new(await ReadAsync(context, "", new ListRuns(context.Caller().Prefix)));

    private async Task<RunSummary> SummariseAsync(HttpContext context) =>
        context.Tagged(await ReadAsync(context, context.RunId(), new Summarise(context.RunId())));

    private Task<Recommendation> RecommendAsync(HttpContext context) =>
        ReadAsync(context, context.RunId(), new Recommend(context.RunId(), ContextOf(context.Request)));

    private Task<Explanation> ExplainAsync(HttpContext context)
    {
        var whyNot = RequestLimits.ArmNames(context.Request.Texts(s_whyNot), s_whyNot.Name);
        return ReadAsync(context, context.RunId(), new Explain(context.RunId(), context.Round(), whyNot));
    }

    private Task<Evaluation> EvaluateAsync(HttpContext context)
    {
        var settings = new EvaluationSettings
        {
            Targets = RequestLimits.Targets(context.Request.Texts(s_target), s_target.Name),
            Seed = context.Request.Seed(s_seed) ?? 0,
        };
        return limits.EvaluateAsync(
            () => service.EvaluateAsync(context.RunId(), settings, context.RequestAborted).UnwrapAsync(), context.RequestAborted);
    }

    private Task<T> ReadAsync<T>(HttpContext context, string run, IOperation<T> request) =>
        limits.ReadAsync(run, () => service.SendAsync(request, context.RequestAborted).UnwrapAsync(), context.RequestAborted);
}
