using System.Globalization;
using System.Text.Json;
using ComoMab.Projections;

namespace ComoMab.Reports.Tests;

/// <summary>What a page says, which needs no browser.</summary>
public sealed class PageTests
{
    private static readonly ComparisonOptions s_two =
        new() { Policies = ["como-ucb", "como-ts"], Runs = 2, Rounds = 500 };

    [Fact]
    public async Task A_page_is_the_same_under_any_culture_and_threads()
    {
        var usual = await Pages.OfComparisonAsync(Pages.Example("wireless"), s_two with { Threads = 1 });
        var odd = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (odd.NumberFormat.NumberDecimalSeparator, odd.NumberFormat.NumberGroupSeparator) = (",", ".");
        CultureInfo.CurrentCulture = odd;
        Assert.Equal(usual, await Pages.OfComparisonAsync(Pages.Example("wireless"), s_two));
    }

    [Fact]
    public async Task Only_the_policy_with_a_proof_has_a_bound()
    {
        var page = await Pages.OfComparisonAsync(Pages.Example("wireless"), s_two);
        Assert.Contains("The expected regret of como-ucb is at most", page);
        Assert.DoesNotContain("The expected regret of como-ts", page);
    }

    [Fact]
    public async Task The_plays_of_a_small_front_are_counted_for_each_action_though_some_tie()
    {
        var data = Pages.DataOf(await Pages.OfComparisonAsync(Pages.Example("wireless"), s_two));
        Assert.Equal(9, data.GetProperty("slots").GetProperty("actions").GetArrayLength());
        Assert.All(
            data.GetProperty("policies").EnumerateArray(),
            policy => Assert.Equal(1, FrontPlaysOf(policy).Sum(), 1e-12));
    }

    [Fact]
    public async Task The_plays_of_a_larger_front_are_ranked()
    {
        var data = Pages.DataOf(await Pages.OfRunAsync(Pages.Ladder(30, 2).WithPolicy("uniform"), 600));
        var shares = FrontPlaysOf(data.GetProperty("policies")[0]).ToList();
        Assert.Equal(30, shares.Count);
        Assert.Equal(shares.OrderDescending(), shares);
        Assert.Equal(1, shares.Sum(), 1e-12);
    }

    [Fact]
    public async Task A_vast_run_gives_a_small_page_that_says_what_it_leaves_out()
    {
        var small = await Pages.OfRunAsync(Pages.Ladder(3, 2), 10);
        var vast = await Pages.OfRunAsync(Pages.Ladder(4_000, 2).WithPolicy("uniform"), 1_000);
        Assert.InRange(vast.Length - small.Length, 0, 150_000);
        Assert.Contains("Only the 40 most observed of the 4,000 arms", vast);
        Assert.Contains("Only 300 of the 4,000 points of the true Pareto front", vast);
        Assert.Contains("points of the learned front are drawn", vast);
        Assert.DoesNotContain("Only the 40", small);

        var points = Pages.DataOf(vast).GetProperty("pareto").GetProperty("points");
        Assert.Equal(
            ("arm3999", "arm0"),
            (points[0].GetProperty("arms")[0].GetString(), points[299].GetProperty("arms")[0].GetString()));
    }

    [Fact]
    public async Task A_rankings_points_lie_within_their_intervals()
    {
        var data = Pages.DataOf(await Pages.OfRunAsync(Pages.Example("ranking"), 600));
        var point = data.GetProperty("policies")[0].GetProperty("learned").GetProperty("points")[0];
        var ends = point.GetProperty("intervals")[0].Deserialize<double[]>()!;
        Assert.InRange(point.GetProperty("value")[0].GetDouble(), ends[0], ends[1]);
    }

    [Fact]
    public async Task A_live_page_is_silent_on_regret_and_keeps_the_seed_to_itself()
    {
        var page = await Pages.OfLiveRunAsync(20);
        Assert.DoesNotContain("are unknown", page);
        Assert.DoesNotContain("987654321", page);
    }

    [Fact]
    public async Task A_runs_page_leads_with_the_sentences_and_the_figures_of_its_summary_and_its_recommendation()
    {
        var ladder = Pages.Ladder(3, 2);
        var scenario = ladder with
        {
            // Off the line between the others, the middle arm makes one mix the best.
            Arms = [ladder.Arms[0], ladder.Arms[1] with { Means = [0.5, 2.0 / 3] }, ladder.Arms[2]],
            Holdout = new Holdout { Share = 0.3, Action = ["arm0"] },
            Prefer = new Preference { MeanAtLeast = new Dictionary<string, double> { ["goal1"] = 0.5 } },
        };
        await using var runs = new RunService(new InMemoryStore());
        await runs.SimulateAsync(scenario, new Simulation { Id = "held", Rounds = 400 }).UnwrapAsync();
        var course = await runs.CourseAsync("held").UnwrapAsync();

        var lead = HtmlReport.Of(course).Split("id=\"answers\"")[1].Split("id=\"results\"")[0];

        Assert.Equal([Finding.Better, Finding.Worse], course.Summary.Lift.Select(lift => lift.Finding));
        Assert.All(course.Summary.Lift, lift => Assert.Contains(lift.Sentence, lead));
        Assert.Contains("its limit of at least 0.5", lead);
        Assert.Equal(2, lead.Split("data-title=\"Share\">50 %").Length - 1);
    }

    private static IEnumerable<double> FrontPlaysOf(JsonElement policy) =>
        policy.GetProperty("frontPlays").GetProperty("mean").EnumerateArray().Select(share => share.GetDouble());
}
