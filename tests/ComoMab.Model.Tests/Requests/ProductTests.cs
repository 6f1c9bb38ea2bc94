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
    public void A_ranking_follows_a_level_that_moves_and_is_not_misled_by_clicks_that_come_before_the_silences_count()
    {
        // Most runs lose 1 to 3 % and about one in six over 10 %, so the mean needs many.
        var step = WorldTrial.Run(World.StepUp, Twist.Rank, seeds: 18);
        var delayed = WorldTrial.Run(World.All.Single(world => world.Name == "All delays have a mean of 100"), Twist.Rank, seeds: 6);

        Assert.All([step, delayed], score => Assert.True(score is { Loss: < 0.07, Misses: < 0.15, Wrong: 0 }, $"{score}"));
    }

    [Fact]
    public void A_disabled_arms_late_first_reward_leaves_the_others_to_recommend()
    {
        var scenario = Shop.Of(4, 1, ("age", FeatureKind.Number));
        var shop = new Shop(scenario with
        {
            Arms = [.. scenario.Arms.Select(arm => arm.WithColumn("kind", "k"))],
            Features = new Dictionary<string, FeatureKind> { ["kind"] = FeatureKind.Category },
        });
        var late = (ActionSelected)shop.Do(new SelectAction { Only = ["a3"], Context = Shop.Context(("age", 30)) })[^1];
        shop.Do(new ChangeArms { Disable = ["a3"] });
        for (var round = 0; round < 300; round++)
        {
            shop.Play(arm => shop.Coin(arm == 1 ? 0.8 : 0.2), Shop.Context(("age", 20 + (round % 40))));
        }

        shop.Report(late, _ => 1);

        Assert.Equal(["a1"], Recommendation.Of(shop.Run, RequestContext.Empty).Points[0].Arms);
    }

    [Fact]
    public void Heavy_visitors_make_equal_arms_show_no_lift() =>
        Assert.InRange(Enumerable.Range(0, 20).Count(seed => new Visitors(seed).ShowsLift(4_000)), 0, 1);

    [Fact]
    public void Embeddings_route_requests_to_the_models_that_are_good_at_them() =>
        Assert.InRange(new Router(0).Play(40_000, 64), 0.55, 1.05);
}
