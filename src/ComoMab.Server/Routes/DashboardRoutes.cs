using System.Globalization;

namespace ComoMab.Server;

/// <summary>
/// The dashboard's page, which holds nothing of any run, and the readings that it adds to the API.
/// </summary>
internal sealed class DashboardRoutes(RunService service, Overviews overviews, ConcurrencyLimits limits)
{
    /// <summary>Only the server's own files run, and no text can become markup, whatever an arm is called.</summary>
    private const string ContentPolicy =
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; base-uri 'none'; "
        + "form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'";

    private static readonly Dictionary<string, string> s_assetTypes = new()
    {
        [".js"] = "text/javascript",
        [".css"] = "text/css",
        [".svg"] = "image/svg+xml",
    };

    private static readonly Parameter s_search =
        new("search", typeof(string), "A part of a name or of a column's value, in any letter case, or COLUMN=VALUE.");

    private static readonly Parameter s_disabled = new("disabled", typeof(bool), "Only the disabled arms, or only the others.");
    private static readonly Parameter s_keep = new("keep", typeof(string), "The indices of arms to give first, with commas between.");
    private static readonly Parameter s_sort = new("sort", typeof(string), "count, name, or value.OBJECTIVE for the best estimate first.");
    private static readonly Parameter s_reverse = new("reverse", typeof(bool), "Whether to begin at the other end.");
    private static readonly Parameter s_from = new("from", typeof(long), "How many arms to pass over.") { Least = 0 };

    private static readonly Parameter s_weights = PartOfPreference("weights"), s_armAtLeast = PartOfPreference("armAtLeast"),
        s_armAtMost = PartOfPreference("armAtMost"), s_meanAtLeast = PartOfPreference("meanAtLeast"),
        s_meanAtMost = PartOfPreference("meanAtMost");

    public IEnumerable<Route> Routes() =>
    [
        Route.Json("overview", HttpMethods.Get, "/runs/{id}/overview", Role.Read, OverviewAsync) with
        {
            Summary = "Gives what the dashboard shows of a run, in a size that does not grow with it.",
        },
        Route.Json("listArms", HttpMethods.Get, "/runs/{id}/arms", Role.Read, ListArmsAsync) with
        {
            Summary = $"Finds and sorts a run's arms, and gives {ArmListing.PageSize} of them with their estimates.",
            Parameters = [s_search, s_disabled, s_sort, s_reverse, s_from, s_keep],
        },
        Route.Json("preview", HttpMethods.Get, "/runs/{id}/preview", Role.Read, PreviewAsync) with
        {
            Summary = "Gives what the run would recommend if this were its whole preference, and records nothing.",
            Parameters = [s_weights, s_armAtLeast, s_armAtMost, s_meanAtLeast, s_meanAtMost, RunRoutes.Context],
        },
        Route.Json("impact", HttpMethods.Get, "/runs/{id}/impact", Role.Read, ImpactAsync) with
        {
            Summary = "Gives what would change for the run's recent requests if this were its whole preference, and records nothing.",
            Parameters = [s_weights, s_armAtLeast, s_armAtMost, s_meanAtLeast, s_meanAtMost],
        },
        FileRoute("dashboard", "/", "index.html", "text/html"),
        .. EmbeddedFiles.Names.Where(name => s_assetTypes.ContainsKey(Path.GetExtension(name)))
            .Select(name => FileRoute(Route.Asset, $"/assets/{name}", name, s_assetTypes[Path.GetExtension(name)])),
    ];

    private static Route FileRoute(string name, string path, string file, string mediaType)
    {
        var answer = new Answer(EmbeddedFiles.Read(file), $"{mediaType}; charset=utf-8");
        return new(name, HttpMethods.Get, path, Role.Anyone, Reply) { Summary = "Gives the dashboard.", MediaTypes = [mediaType] };

        Task<IResult> Reply(HttpContext context)
        {
            context.Response.Headers.ContentSecurityPolicy = ContentPolicy;
            return Task.FromResult<IResult>(answer);
        }
    }

    private static Parameter PartOfPreference(string key) =>
        new($"{key}.", typeof(string), $"The preference's {key}: {key}.OBJECTIVE=NUMBER for each objective that has one.");

    private static ArmQuery ArmQueryOf(HttpRequest request) => new(
        request.Text(s_search),
        request.Text(s_disabled) is null ? null : request.Flag(s_disabled),
        request.Text(s_sort),
        request.Flag(s_reverse),
        request.Whole(s_from) ?? 0,
        Array.ConvertAll(
            request.Text(s_keep)?.Split(',') ?? [],
            text => int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var index) ? index
                : throw Refuse.Invalid(s_keep.Name, $"{Refuse.Quote(text)} is not an index.", "Give whole numbers, such as 3,0,7.")));

    private static Preference PreferenceOf(HttpRequest request)
    {
        return new Preference
        {
            Weights = Numbers(s_weights),
            ArmAtLeast = Numbers(s_armAtLeast),
            ArmAtMost = Numbers(s_armAtMost),
            MeanAtLeast = Numbers(s_meanAtLeast),
            MeanAtMost = Numbers(s_meanAtMost),
        };

        Dictionary<string, double> Numbers(Parameter family) => request.Family(family).ToDictionary(
            part => part.Name,
            part => double.TryParse(part.Text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number)
                ? number
                : throw Refuse.Invalid(
                    Refuse.Printable(family.Name + part.Name), $"{Refuse.Quote(part.Text)} is not a number.", "Give one such as 0.5."));
    }

    private async Task<RunOverview> OverviewAsync(HttpContext context)
    {
        var run = context.RunId();
        var overview = await limits.ReadAsync(run, () => overviews.OfAsync(run, context.RequestAborted), context.RequestAborted);
        return overview with { Summary = context.Tagged(overview.Summary), MayChange = context.Caller().Role == Role.Admin };
    }

    private Task<ArmListing> ListArmsAsync(HttpContext context) => ReadAsync(context, (request, state) =>
        ArmListing.Of(state.Run, ArmQueryOf(request)));

    private Task<Impact> ImpactAsync(HttpContext context) =>
        ReadAsync(context, (request, state) => Previews.ImpactOf(service.Decider, state, PreferenceOf(request)));

    private Task<Recommendation> PreviewAsync(HttpContext context) =>
        ReadAsync(context, (request, state) => Previews.Of(service.Decider, state, PreferenceOf(request), RunRoutes.ContextOf(request)));

    private Task<T> ReadAsync<T>(HttpContext context, Func<HttpRequest, RunState, T> answer)
    {
        return limits.ReadAsync(context.RunId(), AnswerAsync, context.RequestAborted);

        async Task<T> AnswerAsync() =>
            answer(context.Request, (await service.SendAsync(new ReadRun(context.RunId()), context.RequestAborted).UnwrapAsync()).State);
    }
}
