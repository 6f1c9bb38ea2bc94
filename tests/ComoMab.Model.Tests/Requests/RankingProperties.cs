namespace ComoMab.Model.Tests;

public class RankingProperties
{
    [SeededProperty]
    public void A_list_is_the_best_of_the_longest_that_meet_the_floors_and_caps_and_is_in_order(Draws draws)
    {
        var random = draws.Random();
        Arm[] rows =
            [.. Enumerable.Range(0, random.Next(1, 9)).Select(arm => new Arm { Name = $"a{arm}" }.WithColumn("g", $"{random.Next(3)}"))];
        GroupLimit[] limits =
        [
            .. Enumerable.Range(0, random.Next(3))
                .Select(_ => (Least: random.Next(2), Value: random.Next(2) == 0 ? null : $"{random.Next(3)}"))
                .Select(each => new GroupLimit { Column = "g", Value = each.Value, Min = each.Least, Max = random.Next(1, 4) }),
        ];
        var count = random.Next(1, 5);
        var shop = new Shop(Shop.Of(0) with { Actions = new RankActions { Count = count, GroupLimits = limits } }, random.Next());
        var allowed = Enumerable.Range(0, 1 << rows.Length)
            .Select(bits => Enumerable.Range(0, rows.Length).Where(arm => (bits >> arm & 1) == 1).ToArray())
            .Where(list => list.Length > 0 && list.Length <= count && limits.All(limit => Meets(rows, list, limit)))
            .GroupBy(list => list.Length).MaxBy(lists => lists.Key)?.ToList() ?? [];
        RequestSelector Selected()
        {
            var selector = new RequestSelector(shop.Run, Deciding.RequestOf(shop.Run, new SelectAction { Candidates = rows }, null));
            selector.Select();
            return selector;
        }

        if (allowed.Count == 0)
        {
            Assert.Throws<RefusalException>(Selected);
            return;
        }

        var made = Selected();
        var scores = made.Chosen.Select(made.ScoreOf).ToList();
        Assert.Contains(made.Chosen.Order().ToArray(), allowed);
        Assert.Equal(allowed.Max(list => list.Sum(made.ScoreOf)), scores.Sum(), 1e-6);
        Assert.Equal(scores.OrderDescending(), scores);
    }

    private static bool Meets(Arm[] rows, int[] list, GroupLimit limit) =>
        (limit.Value is null ? rows.Select(row => row.Columns["g"]) : [limit.Value])
            .Select(value => list.Count(arm => rows[arm].Columns["g"] == value)).All(held => held >= limit.Min && held <= limit.Max);
}
