namespace ComoMab.Cli;

internal static class AuditViews
{
    private const int MostPoints = 20;

    public static void Show(Page page, Verification result)
    {
        page.Line(result.Ok ? "Verified."
            : result.FirstBadPosition is { } position ? $"FAILED at position {position}: {result.Reason}"
            : $"The chain holds, but the decisions were not checked: {result.Reason}");
        if (result.FirstBadPosition is null)
        {
            page.Facts(
                ("Run", result.Run),
                ("Rounds", Page.Count(result.Rounds)),
                ("Head", result.Head),
                ("Decisions", result.DecisionsChecked ? "derived again" : "not checked"),
                ("Rewards", result.RewardsChecked
                    ? "derived again"
                    : "taken as recorded, since the events cannot give them"),
                ("Seed", $"{result.Seed}"),
                ("Restricted rounds", Page.Count(result.RestrictedRounds)),
                ("Unobserved rounds", Page.Count(result.UnobservedRounds)),
                ("Cancelled rounds", Page.Count(result.CancelledRounds)),
                ("Corrected rewards", result.CorrectedRewards > 0 ? Page.Count(result.CorrectedRewards) : null),
                ("Clock went back", result.ClockSteps > 0 ? Page.Count(result.ClockSteps) : null),
                ("Changes", Page.Count(result.Changes)));
        }
    }

    public static void Show(Page page, Explanation explanation)
    {
        foreach (var sentence in explanation.Sentences.Concat(explanation.WhyNot is { } other ? [other.Reason] : []))
        {
            page.Line(sentence);
        }

        if (explanation.Record is { Rewards: [_, ..] rewards })
        {
            page.Table("What it earned", ["arm", "objective", "value", ""], rewards.Select(IEnumerable<string> (reward) =>
            [
                reward.Arm ?? "the whole action",
                reward.Objective,
                Refuse.Number(reward.Value),
                !reward.Reported ? "the default"
                    : reward.Earlier.Count > 0 ? $"corrected from {string.Join(", ", reward.Earlier.Select(Refuse.Number))}" : "reported",
            ]));
        }

        var first = explanation.Estimates.First(arm => arm.Chosen);
        var extra = first.Draw is not null ? "draw" : first.Radius is not null ? "radius" : null;
        page.Table(
            "What the policy knew (* chosen)" + (first.Radius is null ? "" : "; radii are in units of the range"),
            ["arm", "count", .. explanation.Objectives.SelectMany(o => Pair(Page.Heading(o), extra))],
            explanation.Estimates.OrderByDescending(arm => (arm.Chosen, explanation.WhyNot?.Arms.Contains(arm.Name)))
                .Select(IEnumerable<string> (arm) =>
                [
                    arm.Name + (arm.Chosen ? " *" : arm.LeftOut is { } reason ? $" ({reason})" : ""),
                    Page.Count(arm.Count),
                    .. arm.Mean.SelectMany((mean, j) => Pair(
                        Page.Figure(mean, explanation.Objectives[j]),
                        arm.Draw is { } draw ? Page.Figure(draw[j], explanation.Objectives[j])
                            : arm.Radius is { } radius ? Page.Figure(radius[j]) : extra is null ? null : "")),
                ]));
        if (explanation.Front is { } front)
        {
            var skipped = Math.Clamp(
                (explanation.Place ?? 1) - (MostPoints / 2), 0, Math.Max(0, front.Count - MostPoints));
            page.Table(
                $"The front of {(first.Draw is null ? "the optimistic indices" : "this round's draws")} (* chosen)"
                    + (front.Count > MostPoints ? ", near the chosen point" : ""),
                ["arms", "point", .. explanation.Objectives.Select(Page.Heading), "actions"],
                front.Index().Skip(skipped).Take(MostPoints).Select(IEnumerable<string> (point) =>
                [
                    point.Index + 1 == explanation.Place
                        ? ActionName.Of(explanation.Arms, explanation.Weights) + " *"
                        : ActionName.Of(point.Item.Arms, point.Item.Weights),
                    $"{point.Index + 1}",
                    .. point.Item.Value.Select((value, j) => Page.Figure(value, explanation.Objectives[j])),
                    Page.Count(point.Item.ActionCount),
                ]));
        }
    }

    private static string[] Pair(string first, string? second) => second is null ? [first] : [first, second];
}
