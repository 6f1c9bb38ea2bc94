namespace ComoMab.Model;

/// <summary>Checks that an environment fits the scenario's objectives and arms.</summary>
internal static class EnvironmentChecks
{
    /// <param name="scenario">The scenario, with sound objectives.</param>
    /// <param name="made">The arms that the environment makes, if it does.</param>
    public static void Check(Scenario scenario, IReadOnlyList<Arm>? made)
    {
        switch (scenario.Environment)
        {
            case null:
                return;
            case CustomRewards custom:
                Names.Check(custom.Name, "environment.name");
                return;
            case AudienceRewards audience:
                CheckAudience(audience, scenario);
                return;
            case FadingRewards:
                CheckTwoObjectives(scenario.Objectives, "fading", "success and throughput", 1);
                if (!scenario.Arms.Select(a => (a.Name, a.Means)).SequenceEqual(made!.Select(a => (a.Name, a.Means))))
                {
                    throw Refuse.Invalid("arms", "A fading environment makes its own arms.", "Leave out \"arms\".");
                }

                return;
            case BetaRewards beta when !(beta.Concentration is >= 1 / Limits.Magnitude and <= Limits.Magnitude):
                throw Refuse.Invalid(
                    "environment.concentration",
                    $"{Refuse.Number(beta.Concentration)} is not from 1e-100 to 1e100.",
                    "Give α + β, such as 20: the larger, the less the rewards spread.");
            case CaseRewards cases:
                CheckCases(cases, scenario);
                break;
            case TraceRewards trace:
                Names.CheckSha256(trace.Sha256, "environment.sha256");
                CheckOneEach(trace.Rows?.Count, scenario.Arms);
                break;
        }

        RequireMeans(scenario);
    }

    /// <summary>The paper's two applications give two rewards, from 0 to 1 and from 0 to the stated top.</summary>
    public static void CheckTwoObjectives(IReadOnlyList<Objective> objectives, string kind, string meaning, double top)
    {
        if (objectives.Count != 2)
        {
            throw Refuse.Invalid(
                "objectives", $"The {kind} environment gives two rewards: {meaning}.", "Give exactly two objectives.");
        }

        for (var j = 0; j < 2; j++)
        {
            var high = j == 0 ? 1 : top;
            if (!objectives[j].Admits(0) || !objectives[j].Admits(high))
            {
                throw Refuse.Invalid(
                    $"objective {Refuse.Quote(objectives[j].Name)}",
                    $"The {kind} environment gives it rewards from 0 to {Refuse.Number(high)}.",
                    "Widen its range, or leave the range out.");
            }
        }
    }

    private static void CheckAudience(AudienceRewards audience, Scenario scenario)
    {
        Names.CheckSha256(audience.Sha256, "environment.sha256");
        if (audience.UsersPerRound is < 2 or > Limits.UsersPerRound)
        {
            throw Refuse.As(
                audience.UsersPerRound < 2 ? RefusalKind.Invalid : RefusalKind.TooLarge,
                "environment.users",
                $"Diversity needs from 2 to the limit of {Refuse.Count(Limits.UsersPerRound)} users a round.",
                "Give such a number.");
        }

        var cosine = audience.Diversity == Diversity.Cosine;
        var top = cosine ? 1 : AudienceEnvironment.Variance(audience.UsersPerRound / 2, audience.UsersPerRound);
        CheckTwoObjectives(scenario.Objectives, "audience", "likes and diversity", top);
        CheckOneEach(audience.Likes?.Count, scenario.Arms);
        if (audience.Likes is not { } likes ? cosine
            : likes.Any(
                row => row.Length == 0 || row.Length != likes[0].Length || row.AsSpan().ContainsAnyExcept("01")))
        {
            throw Refuse.Invalid("environment", "The likes are incomplete.", "Give a 0 or 1 for each arm and user.");
        }

        if (!cosine)
        {
            RequireMeans(scenario);
        }
        else if (scenario.Arms.Any(arm => arm.Means is not null))
        {
            throw Refuse.Invalid("arms", "Under cosine diversity only whole actions have means.", "Leave them out.");
        }
        else if (scenario.Actions is ListActions list
            && list.Items.Any(item => item.Any(member => member.Weights.Any(weight => weight != 1))))
        {
            throw Refuse.Invalid("actions.items", "Cosine diversity takes no weights.", "List the arms by name only.");
        }
    }

    private static void CheckCases(CaseRewards cases, Scenario scenario)
    {
        Names.CheckSha256(cases.Sha256, "environment.sha256");
        Names.CheckSha256(cases.ContextsSha256 ?? cases.Sha256, "environment.contexts");
        if (cases.Cases is { } all && (all.Count == 0 || !all.All(IsSound)))
        {
            throw Refuse.Invalid(
                "environment",
                "Its cases do not fit the arms and the objectives' ranges.",
                "Choose those in the scenario file, and keep them as they were read.");
        }

        if (cases.Contexts is [var first, ..] && !first.Fits(scenario.Context))
        {
            throw Refuse.Invalid(
                "context", "The cases were read with another one.", "Choose it in the scenario file, and keep it as it was read.");
        }

        bool IsSound(CaseRows rows)
        {
            var isSound = rows.Arms.Count > 0 && rows.Rewards.Count == rows.Arms.Count * scenario.Objectives.Count;
            for (var cell = 0; isSound && cell < rows.Rewards.Count; cell++)
            {
                var (row, j) = Math.DivRem(cell, scenario.Objectives.Count);
                isSound = rows.Arms[row] < scenario.Arms.Count && rows.Arms[row] > (row == 0 ? -1 : rows.Arms[row - 1])
                    && scenario.Objectives[j].Admits(rows.Rewards[cell]);
            }

            return isSound;
        }
    }

    private static void CheckOneEach(int? count, IReadOnlyList<Arm> arms)
    {
        if (count is not null && count != arms.Count)
        {
            throw Refuse.Invalid(
                "arms",
                $"The environment holds data for {count} arms, and there are {arms.Count}.",
                "Choose the arms in the scenario file, and keep them as they were read.");
        }
    }

    private static void RequireMeans(Scenario scenario)
    {
        if (scenario.Arms.FirstOrDefault(arm => arm.Means is null) is { } bare)
        {
            throw Refuse.Invalid(
                $"arm {Refuse.Quote(bare.Name ?? "")}",
                "The environment needs its true means.",
                $"Give it the columns {Refuse.Some(scenario.Objectives.Select(objective => objective.Name))}, " +
                "or leave out the environment for live use.");
        }
    }
}
