using static ComoMab.Model.Tests.Shop;

namespace ComoMab.Model.Tests;

/// <summary>How <c>como-bayes</c> learns from contexts.</summary>
public class ContextTests
{
    private static readonly Scenario s_sized = Of(2, 1, ("size", FeatureKind.Number), ("device", FeatureKind.Category));

    public static TheoryData<string, ContextValue, string> BadParts => new()
    {
        { "sise", 1, "The scenario declares no \"sise\". Did you mean \"size\"?" },
        { "size", "large", "\"large\" is not a number." },
        { "size", double.NaN, "NaN is not a finite number." },
        { "size", "1e999", "Infinity is not a finite number." },
        { "device", "a\nb", "holds a line break" },
        { "device", new string('x', 257), "longer than the limit of 256" },
    };

    [Theory]
    [MemberData(nameof(BadParts), DisableDiscoveryEnumeration = true)]
    public void A_bad_context_is_refused(string name, ContextValue value, string problem) => Assert.Contains(
        problem, Story.Live(s_sized).Refused(new SelectAction { Context = Context((name, value)) }).Message, StringComparison.Ordinal);

    [Fact]
    public void A_context_is_the_same_however_it_is_spelt()
    {
        var typed = ContextRules.Resolve(s_sized.Context, Context(("size", 1_500), ("device", "7")));

        Assert.Equal(typed, ContextRules.Resolve(s_sized.Context, Context(("DEVICE", 7), ("Size", "1.5e3"))));
        Assert.Equal(RequestContext.Empty, ContextRules.Resolve(s_sized.Context, Context(("size", ""), ("device", default))));
        Assert.Equal("device=7, size=1500", typed.ToString());
    }

    [Fact]
    public void A_key_serves_one_context()
    {
        var story = Story.Live(s_sized);
        story.When(new SelectAction { Key = "k", Context = Context(("size", 1)) });

        Assert.Empty(story.When(new SelectAction { Key = "k", Context = Context(("size", "1.0")) }));
        Assert.Equal(RefusalKind.KeyReused, story.Refused(new SelectAction { Key = "k", Context = Context(("size", 2)) }).Code);
    }

    [Fact]
    public void No_road_costs_less_than_nothing_in_a_context_far_from_all_others()
    {
        var story = Story.Live(s_sized with
        {
            Objectives = [new() { Name = "minutes", Goal = Goal.Min, High = 20 }],
            Arms = [.. s_sized.Arms.Select(arm => arm.WithColumn("from", "s").WithColumn("to", "t"))],
            Actions = new PathActions { Source = "s", Target = "t" },
        });
        for (var round = 1; round <= 200; round++)
        {
            story.When(Story.Report(round, $"a{Ask(story, ("size", round % 10)).Arms[0]}", 1 + (round % 10)));
        }

        Assert.All(story.Explain(Ask(story, ("size", -1_000)).Round).Estimates, road => Assert.InRange(road.Draw![0], 0, 1e-3));
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(1e-7, 0)]
    [InlineData(-1e12, 0)]
    [InlineData(1, 1.7e9)]
    public void Each_request_gets_the_arm_that_suits_it_whatever_the_unit(double unit, double offset)
    {
        var (shop, right) = (new Shop(s_sized), 0);
        for (var round = 0; round < 800; round++)
        {
            var (size, isPhone) = (Math.Exp((4 * shop.Random.NextDouble()) - 2), shop.Random.Next(2) == 0);
            var rate = 0.5 + (0.12 * Math.Log(size)) + (isPhone ? 0.2 : -0.2);
            var context = Context(
                ("size", round % 10 == 0 ? default(ContextValue) : offset + (unit * size)), ("device", isPhone ? "phone" : "desk"));
            var arm = shop.Play(arm => shop.Coin(arm == 0 ? rate : 1 - rate), context)[0];
            right += round >= 500 && (arm == 0) == (rate > 0.5) ? 1 : 0;
        }

        Assert.InRange(right, 255, 300);
    }

    [Fact]
    public void Wild_values_and_cancellations_spoil_nothing_for_good()
    {
        var shop = new Shop(s_sized with { Feedback = new Feedback { Default = [0] } });
        double[] wild = [double.MaxValue, -1e300, 5e-324, 1e30];
        for (var round = 0; round < 900; round++)
        {
            var size = round % 100 == 50 ? wild[round / 100 % 4] : 10 * shop.Random.NextDouble();
            var decision = shop.Decide(Context(("size", size)));
            if (round % 200 == 50)
            {
                shop.Do(new CancelDecision { Round = decision.Round });
                continue;
            }

            shop.Report(decision, arm => shop.Coin((arm == 0) == (size > 5) ? 0.9 : 0.1));
        }

        Assert.True(shop.Expects(0, Context(("size", 9))) > shop.Expects(1, Context(("size", 9))) + 0.2);
        Assert.True(shop.Expects(1, Context(("size", 1))) > shop.Expects(0, Context(("size", 1))) + 0.2);
    }

    [Fact]
    public void Unique_IDs_take_a_bounded_number_of_columns()
    {
        var columns = ContextColumns.For(s_sized.Context, regressionCount: 2);

        for (var round = 1; round <= 2_000; round++)
        {
            columns.Learn(ContextRules.Resolve(s_sized.Context, Context(("device", $"id {round}"), ("size", 1))), round, round);
        }

        Assert.Equal(columns.DenseCount + ContextRules.MostLevels, columns.Count);
    }

    [Fact]
    public void A_model_that_would_not_fit_is_refused_at_the_start_and_as_arms_join()
    {
        (string, FeatureKind)[] parts = [.. Enumerable.Range(0, 499).Select(part => ($"p{part}", FeatureKind.Number))];
        var tooMany = Decider.Default.Decide(RunState.Initial, new StartRun { Run = "r", Scenario = Of(201, 1, parts), IsLive = true });

        Assert.Equal(RefusalKind.TooLarge, tooMany.ErrorValue.Kind);
        Assert.Equal(
            RefusalKind.TooLarge, Story.Live(Of(200, 1, parts)).Refused(new ChangeArms { Add = [new Arm { Name = "new" }] }).Kind);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(40.0)]
    public void Late_reports_corrections_and_cancellations_leave_the_sums_of_the_final_rewards(double? halfLife)
    {
        var scenario = s_sized with
        {
            Actions = ChooseActions.Exactly(2),
            Policy = s_sized.Policy with { HalfLife = halfLife },
            Feedback = new Feedback { Default = [0] },
        };
        var (prompt, late) = (new Shop(scenario), new Shop(scenario));
        var contexts = Enumerable.Range(0, 100)
            .Select(round => Context(("size", round % 7 == 3 ? default(ContextValue) : round * round % 23), ("device", $"d{round % 5}")))
            .ToList();
        var decisions = contexts.ConvertAll(late.Decide);
        foreach (var decision in Enumerable.Reverse(decisions))
        {
            late.Report(decision, _ => decision.Round % 10 == 0 ? null : 1);
            Settle(late, decision, correct: true);
        }

        contexts.ForEach(context => Settle(prompt, prompt.Decide(context), correct: false));

        var (expected, actual) = (SumsOf(prompt), SumsOf(late));
        Assert.Equal(expected.Count, actual.Count);
        Assert.All(expected.Zip(actual), pair => Assert.Equal(pair.First, pair.Second, 1e-7));

        static void Settle(Shop shop, ActionSelected decision, bool correct)
        {
            if (decision.Round % 10 == 0)
            {
                shop.Do(new CancelDecision { Round = decision.Round });
                return;
            }

            shop.Report(decision, arm => ((decision.Round * (arm + 2)) % 9) / 10.0, correct);
        }

        // A change brings the sums up to the same round.
        static List<double> SumsOf(Shop shop)
        {
            shop.Do(new ChangeSetup { Sampling = Sampling.Weighted });
            return [.. shop.Run.Learner.ContextSums!.Regressions.SelectMany(regression => regression.Products.Concat(regression.Squares))];
        }
    }

    [Fact]
    public void Updates_between_fits_give_the_line_that_a_fit_would()
    {
        var (random, prior) = (new Random(2), new RegressionPrior(1, [2, 3, 4], [[0.5, 0.1, 0]], [[0, 0, 0]], []));
        var regression = new ArmRegression(prior);
        prior.Start(regression, 0);
        for (var row = 0; row < 30; row++)
        {
            double[] z = [1, random.NextDouble(), random.Next(2)];
            var (first, second) = (random.NextDouble(), row % 3 == 0 ? double.NaN : random.NextDouble());
            foreach (var change in new[] { ScoreSums.Replacing(double.NaN, first, 1.5), ScoreSums.Replacing(first, second, 1.5) })
            {
                regression.Add(z, change);
                Assert.True(regression.Update(z, change));
            }
        }

        double[] covariance = [.. regression.Squares], coefficients = new double[3];
        Packed.InvertWithRidge(covariance, prior.Ridge);
        Packed.Multiply(
            covariance, [.. regression.Products.Select((sum, column) => sum + (prior.Ridge[column] * prior.Means[0][column]))],
                coefficients);
        Assert.All(
            covariance.Concat(coefficients).Zip(regression.Covariance.Concat(regression.Coefficients)), p =>
                Assert.Equal(p.First, p.Second, 1e-10));
    }

    [Fact]
    public void A_large_matrix_whose_updates_wait_acts_as_one_that_takes_them_at_once_and_leaves_its_forks_alone()
    {
        const int Rows = 120;
        var random = new Random(0);
        var eager = new double[Packed.Size(Rows)];
        var deferred = new DeferredMatrix([.. eager]);
        var fork = deferred.Fork();
        for (var update = 0; update < 80; update++)
        {
            double[] vector = NewVector(), x = NewVector(), expected = new double[Rows], product = new double[Rows];
            Packed.AddOuter(eager, update - 40.5, vector);
            deferred = deferred.Plus(update - 40.5, vector);

            Packed.Multiply(eager, x, expected);
            deferred.Multiply(x, product);
            Assert.All(expected.Zip(product), pair => Assert.Equal(pair.First, pair.Second, 1e-8));
            Packed.Multiply(deferred.Cells, x, product);
            Assert.Equal(Packed.Dot(x, expected), Packed.Dot(x, product) + deferred.ListedAt(x), 1e-7);
        }

        Assert.NotEqual(eager, deferred.Cells);
        Assert.Equal(eager[0], deferred.Corner);
        Assert.Equal(eager, deferred.Applied().Cells);
        Assert.False(fork.Applied().Cells.ContainsAnyExcept(0));

        double[] NewVector() => [.. Enumerable.Range(0, Rows).Select(_ => random.NextDouble() - 0.5)];
    }

    [Fact]
    public void How_a_brand_suits_a_context_carries_to_its_new_arms()
    {
        var scenario = Of(0, 4, ("device", FeatureKind.Category)) with
        {
            Arms = [.. Enumerable.Range(0, 8).Select(Item)],
            Features = new Dictionary<string, FeatureKind> { ["brand"] = FeatureKind.Category },
        };
        var shop = new Shop(scenario);
        for (var round = 0; round < 400; round++)
        {
            shop.Play(arm => shop.Coin(arm % 2 == round % 2 ? 0.8 : 0.2), Context(("device", $"d{round % 2}")));
        }

        shop.Do(new ChangeArms { Add = [Item(8)] });

        Assert.Equal(0.8, shop.Expects(8, Context(("device", "d0"))), 0.12);
        Assert.InRange(shop.Expects(8, Context(("device", "d1"))), 0, 0.45);

        static Arm Item(int arm) => new Arm { Name = $"a{arm}" }.WithColumn("brand", $"b{arm % 2}");
    }

    [Fact]
    public void A_run_that_changes_its_policy_and_range_keeps_what_it_learned()
    {
        var shop = new Shop(s_sized.WithPolicy("uniform") with { Actions = ChooseActions.Exactly(2) });
        var early = shop.Decide(Context(("size", 1)));
        shop.Report(early, _ => 1);
        shop.Play(200, arm => 0.2 + (0.5 * arm) + (0.1 * shop.Random.NextDouble()));

        shop.Do(new ChangeSetup { Policy = s_sized.Policy });
        shop.Report(early, _ => 0.5, correct: true);
        Assert.All([0, 1], arm => Assert.Equal(shop.Run.MeanOf(arm, 0)!.Value, shop.Expects(arm), 0.002));

        Enumerable.Range(0, 200).ToList()
            .ForEach(round => shop.Play(arm => 0.1 + (0.5 * arm) + (0.3 * (round % 2)), Context(("size", round % 2))));
        shop.Do(new ChangeSetup { Objectives = [new ObjectiveChange { Name = "x", Low = -5, High = 40 }] });
        Assert.Equal(0.4, shop.Expects(0, Context(("size", 1))), 0.02);
        Assert.Equal(0.6, shop.Expects(1, Context(("size", 0))), 0.02);
    }

    [Fact]
    public void A_half_life_follows_a_change_in_what_suits_whom()
    {
        var (shop, right) = (new Shop(s_sized with { Policy = s_sized.Policy with { HalfLife = 150 } }), 0);
        for (var round = 0; round < 1_600; round++)
        {
            var best = (round + (round / 800)) % 2;
            var arm = shop.Play(arm => shop.Coin(arm == best ? 0.8 : 0.2), Context(("device", $"d{round % 2}")))[0];
            right += round >= 1_300 && arm == best ? 1 : 0;
        }

        Assert.InRange(right, 270, 300);
    }

    /// <summary>The fold without decisions, a snapshot of it, and a state whose forks have moved on must all decide alike.</summary>
    [Fact]
    public void Any_fold_of_any_scenario_has_the_same_bits()
    {
        for (var seed = 0; seed < 24; seed++)
        {
            var random = new Random(seed);
            var story = Story.Live(Sketch.Any(random) with
            {
                Policy = s_sized.Policy with { HalfLife = seed % 3 == 0 ? 30 : null },
                Context = seed % 4 == 0 ? NameMap<FeatureKind>.Empty : s_sized.Context,
                Features = seed % 2 == 0
                    ? new Dictionary<string, FeatureKind> { ["to"] = FeatureKind.Category, ["slot"] = FeatureKind.Number } : [],
            });
            var (middle, bytes) = (story.State, Array.Empty<byte>());
            for (var round = 0; round < 80; round++)
            {
                (middle, bytes) = round == 50 ? (story.State, BytesOf(story.State)) : (middle, bytes);
                var context = story.State.Run.Scenario.Context.Count == 0 ? []
                    : Context(("size", random.Next(9)), ("device", $"d{random.Next(1 + (round / 9))}"));
                var decision = (ActionSelected)story.When(new SelectAction { Context = context })[^1];
                double?[] values = [.. story.State.Run.Objectives.Select(
                    objective => random.Next(5) == 0 ? (double?)null : objective.High * random.NextDouble())];
                story.When(Story.Report(decision.Round, story.State.Run.Arms[decision.Arms[0]].Name, [values[0] ?? 0, .. values[1..]]));
            }

            var restored = story.Decider.Evolve(RunState.Initial, story.Events[0]).Restored(new SnapshotReader(bytes));
            Assert.Equal(bytes, BytesOf(middle));
            Assert.Equal(BytesOf(story.State), BytesOf(story.Decider.Fold(RunState.Initial, story.Events)));
            Assert.Equal(BytesOf(story.State), BytesOf(story.Decider.Fold(restored, story.Events.Skip((int)middle.Run.EventCount))));
        }

        static byte[] BytesOf(RunState state)
        {
            var writer = new SnapshotWriter();
            state.Write(writer);
            return writer.Written.ToArray();
        }
    }

    [Fact]
    public void An_explanation_names_the_part_that_mattered()
    {
        var (story, random) = (Story.Live(s_sized), new Random(1));
        for (var round = 0; round < 300; round++)
        {
            var decision = Ask(story, ("size", random.Next(9)), ("device", $"d{round % 2}"));
            story.When(Story.Report(
                decision.Round, $"a{decision.Arms[0]}", (decision.Arms[0] == round % 2 ? 0.7 : 0.1) + (0.2 * random.NextDouble())));
        }

        var explanation = story.Explain(300);

        Assert.Equal(("device", "d1"), (explanation.Context![0].Name, explanation.Context[0].Value));
        Assert.Equal(0.3, explanation.Context[0].Effect[0], 0.06);
        Assert.Equal(0.6, explanation.Context[0].Advantage[0], 0.1);
        Assert.Contains("against the other arms: device = d1 (x +0.", explanation.Sentences[^1], StringComparison.Ordinal);
    }

    [Fact]
    public void A_log_is_fitted_outside_any_run()
    {
        var (model, random, means) = (new LogModel(s_sized), new Random(1), new double[2]);
        for (var row = 0; row < 400; row++)
        {
            var size = 100 * random.NextDouble();
            var context = ContextRules.Resolve(s_sized.Context, Context(("size", size)));
            model.Add(row % 2, [(row % 2 == 0 ? 0.008 * size : 0.3) + (0.1 * random.NextDouble())], context);
        }

        model.Predict(ContextRules.Resolve(s_sized.Context, Context(("size", 80))), means);

        Assert.Equal(0.69, means[0], 0.02);
        Assert.Equal(0.35, means[1], 0.02);
    }

    /// <summary>With 60 intervals that each hold 95 times in 100, fewer than 52 do so less than once in 300 times.</summary>
    [Fact]
    public void Intervals_hold_for_a_context_and_over_all_requests()
    {
        var (inContext, overAll, withinRisk) = (0, 0, 0);
        for (var seed = 0; seed < 60; seed++)
        {
            var shop = new Shop(Of(4, 1, ("size", FeatureKind.Number)), seed);
            var regressions = Enumerable.Range(0, 4)
                .Select(_ => (Low: 0.3 + (0.4 * shop.Random.NextDouble()), High: 0.3 + (0.4 * shop.Random.NextDouble()))).ToList();
            foreach (var size in Enumerable.Range(0, 150).Select(_ => shop.Random.NextDouble()))
            {
                shop.Play(arm => shop.Coin(Rate(arm, size)), Context(("size", size)));
            }

            var (small, any) = (Best(Context(("size", 0.2))), Best([]));
            inContext += Holds(small, 0.2);
            overAll += Holds(any, 0.5);
            withinRisk += regressions.Select((_, arm) => Rate(arm, 0.2)).Max() - Rate(ArmOf(small), 0.2) <= small.Risk ? 1 : 0;

            double Rate(int arm, double size) => double.Lerp(regressions[arm].Low, regressions[arm].High, size);

            int Holds(Recommended point, double size) => Rate(ArmOf(point), size) is var truth && truth >= point.Low[0]
                && truth <= point.High[0] ? 1 : 0;

            Recommended Best(Dictionary<string, ContextValue> context) =>
                Recommendation.Of(shop.Run, ContextRules.Resolve(shop.Run.Scenario.Context, context)).Points[0];
        }

        Assert.All([inContext, overAll, withinRisk], count => Assert.InRange(count, 52, 60));

        static int ArmOf(Recommended point) => point.Arms[0][1] - '0';
    }

    private static ActionSelected Ask(Story story, params (string Name, ContextValue Value)[] parts) =>
        (ActionSelected)story.When(new SelectAction { Context = Context(parts) })[^1];
}
