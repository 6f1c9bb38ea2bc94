// A home page that learns which two tiles to show, for many clicks and a short load time.
//
//   dotnet run --project examples/LiveService
//   curl -X POST localhost:5000/views/v1                         gives two tiles, such as news and map
//   curl -X POST localhost:5000/views/v1/news/loaded?ms=40
//   curl -X POST localhost:5000/views/v1/news/clicked
//   curl localhost:5000/best
using ComoMab.App;
using ComoMab.Model;
using ComoMab.Stores.Sqlite;
using Microsoft.FSharp.Core;
using Results = Microsoft.AspNetCore.Http.Results;

const double SlowestMs = 250;
string[] tiles = ["news", "weather", "video", "map", "deals"];
var scenario = new Scenario
{
    Objectives =
    [
        new Objective { Name = "clicked" },
        new Objective { Name = "latency", Goal = Goal.Min, High = SlowestMs, Unit = "ms" },
    ],
    Arms = [.. tiles.Select(tile => new Arm { Name = tile })],
    Actions = ChooseActions.Exactly(2),
    Policy = new PolicySettings { Name = "como-bayes" },

    // Nobody reports a click that did not happen, so ten minutes of silence count as none.
    Feedback = new Feedback { WaitTime = TimeSpan.FromMinutes(10), Default = [0, null] },
};

var builder = WebApplication.CreateBuilder(args);
builder.Services.AddComoMab(new SqliteStore(builder.Configuration["store"] ?? "home.db"));
var app = builder.Build();

// After a restart this finds the run, with all that it has learned.
var home = await app.Services.GetRequiredService<RunService>().StartAsync("home", scenario).UnwrapAsync();

// The view's ID is the decision's key, so a retry gets the same tiles.
app.MapPost("/views/{view}", async (string view, CancellationToken cancellation) =>
    Reply(await home.DecideAsync(view, cancellation: cancellation), decision => decision.Arms));

app.MapPost("/views/{view}/{tile}/loaded", (string view, string tile, double ms, CancellationToken cancellation) =>
    ReportAsync(view, new Reward { Arm = tile, Values = [null, Math.Min(ms, SlowestMs)] }, cancellation));

app.MapPost("/views/{view}/{tile}/clicked", (string view, string tile, CancellationToken cancellation) =>
    ReportAsync(view, new Reward { Arm = tile, Values = [1, null] }, cancellation));

app.MapGet("/best", async (CancellationToken cancellation) =>
    Reply(await home.RecommendAsync(cancellation), recommendation => recommendation.Points));

await app.RunAsync();

async Task<IResult> ReportAsync(string view, Reward reward, CancellationToken cancellation) => Reply(
    await home.ObserveAllAsync([new RewardReport { Key = view, Rewards = [reward] }], cancellation),
    receipt => receipt);

static IResult Reply<T>(FSharpResult<T, Refusal> result, Func<T, object> answer) => result.IsOk
    ? Results.Ok(answer(result.ResultValue))
    : Results.Problem(
        result.ErrorValue.Message,
        statusCode: result.ErrorValue.Kind is RefusalKind.Busy or RefusalKind.StoreUnavailable ? 503 : 400);
