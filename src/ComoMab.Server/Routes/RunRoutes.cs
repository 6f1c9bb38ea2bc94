using System.Text.Json.Serialization.Metadata;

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
        new("list", HttpMethods.Get, "/runs", Role.Read, ListAsync)
        {
            Summary = "Lists the stored runs that the key may reach.",
            Answer = AnswerJson.Default.RunList,
        },
        new("summarise", HttpMethods.Get, "/runs/{id}", Role.Read, SummariseAsync)
        {
            Summary = "Gives what a run has done and learned.",
            Answer = AnswerJson.Default.RunSummary,
        },
        new("explain", HttpMethods.Get, "/runs/{id}/decisions/{round}", Role.Read, ExplainAsync)
        {
            Summary = "Says why a round chose its action, and why not another.",
            Parameters = [s_whyNot],
            Answer = AnswerJson.Default.Explanation,
        },
        new("recommend", HttpMethods.Get, "/runs/{id}/recommendation", Role.Read, RecommendAsync)
        {
            Summary = "Gives what to settle on now, and records nothing.",
            Parameters = [Context],
            Answer = AnswerJson.Default.Recommendation,
        },
        new("evaluate", HttpMethods.Get, "/runs/{id}/evaluation", Role.Read, EvaluateAsync)
        {
            Summary = "Says what other ways of choosing would have earned.",
            Parameters = [s_target, s_seed],
            Answer = AnswerJson.Default.Evaluation,
        },
    ];

    public static Dictionary<string, ContextValue> ContextOf(HttpRequest request) =>
        request.Family(Context).ToDictionary(part => part.Name, part => (ContextValue)part.Text);

    // No run has the empty ID, so listings take turns only with each other.
    private Task<IResult> ListAsync(HttpContext context) => limits.ReadAsync(
        "",
        () => service.SendAsync(new ListRuns(context.Caller().Prefix), context.RequestAborted)
            .ReplyAsync(runs => new RunList(runs), AnswerJson.Default.RunList),
        context.RequestAborted);

    private Task<IResult> SummariseAsync(HttpContext context) =>
        ReadAsync(context, () => new Summarise(context.RunId()), AnswerJson.Default.RunSummary);

    private Task<IResult> RecommendAsync(HttpContext context) =>
        ReadAsync(context, () => new Recommend(context.RunId(), ContextOf(context.Request)), AnswerJson.Default.Recommendation);

    private Task<IResult> ExplainAsync(HttpContext context) => ReadAsync(
        context,
        () => new Explain(context.RunId(), context.Round(), RequestLimits.ArmNames(context.Request.Texts(s_whyNot), s_whyNot.Name)),
        AnswerJson.Default.Explanation);

    private Task<IResult> EvaluateAsync(HttpContext context) => Replies.WithAsync(
        () => new EvaluationSettings
        {
            Targets = RequestLimits.Targets(context.Request.Texts(s_target), s_target.Name),
            Seed = context.Request.Seed(s_seed) ?? 0,
        },
        settings => limits.EvaluateAsync(
            () => service.EvaluateAsync(context.RunId(), settings, context.RequestAborted).ReplyAsync(AnswerJson.Default.Evaluation),
            context.RequestAborted));

    private Task<IResult> ReadAsync<T>(HttpContext context, Func<IOperation<T>> read, JsonTypeInfo<T> json) => Replies.WithAsync(
        read,
        request => limits.ReadAsync(
            context.RunId(), () => service.SendAsync(request, context.RequestAborted).ReplyAsync(json), context.RequestAborted));
}
