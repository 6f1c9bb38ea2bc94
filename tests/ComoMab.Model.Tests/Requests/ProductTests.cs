using ComoMab.Benchmarks;

namespace ComoMab.Model.Tests;

public class ProductTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_ranking_earns_nearly_what_the_oracle_does(bool tellsSeen) =>
        Assert.InRange(new Shelf(1).Play(20_000, tellsSeen).OfOracle, 0.89, 1);

    [Fact]
    public void The_lift_over_each_requests_baseline_holds_the_truth() =>
        Assert.All(Enumerable.Range(0, 5), seed => Assert.True(new Shelf(seed).Play(2_000, false, hasHoldout: true).LiftHolds));

    [Fact]
    public void A_page_is_learned_from_one_sale_and_its_interval_holds()
    {
        var runs = Enumerable.Range(0, 5).Select(seed => new Page(seed).Play(10_000, pairs: 0.2)).ToList();

        Assert.InRange(runs.Average(run => run.LastPick), 0.75, 1);
        Assert.InRange(runs.Count(run => run.Holds), 4, 5);
        Assert.DoesNotContain(runs, run => run.IsWrong);
    }

    [Fact]
    public void A_catalogue_that_turns_over_leaves_only_the_last_arms_regressions_on_the_context()
    {
        var turnover = new Turnover(countries: 5, sections: 5);

        turnover.Play(catalogues: 30, decisions: 40);

        var arms = turnover.Run.Learner.ContextSums!.Regressions.Select(sums => sums.Arm).Distinct().ToList();
        Assert.InRange(arms.Count, 40, ContextModel.KeptRetired);
        Assert.InRange(arms.Min(), 500, 600);
    }

    [Fact]
    public void Heavy_visitors_make_equal_arms_show_no_lift() =>
        Assert.InRange(Enumerable.Range(0, 20).Count(seed => new Visitors(seed).ShowsLift(4_000)), 0, 1);

    [Fact]
    public void Embeddings_route_requests_to_the_models_that_are_good_at_them() =>
        Assert.InRange(new Router(0).Play(40_000, 64), 0.55, 1.05);
}
