namespace ComoMab.Model;

/// <summary>The first events of a run, and its problem, compiled while it was checked.</summary>
internal sealed record Beginning(IReadOnlyList<RunEvent> Events, Problem Problem)
{
    public RunStarted Started => (RunStarted)Events[0];
}

/// <summary>Decides how a run starts.</summary>
internal static class Starting
{
    /// <summary>The problem of a simulation, with the true means that a registered environment knows.</summary>
    public static Problem Simulated(Decider decider, Scenario scenario)
    {
        var resolved = Resolution.Resolve(scenario);
        if (resolved.Environment is CustomRewards && decider.EnvironmentOf(resolved) is { } environment)
        {
            var arms = resolved.Arms.Select(arm => arm with { Means = environment.MeansOf(arm) ?? arm.Means });
            resolved = Resolution.Resolve(resolved with { Arms = [.. arms] });
        }

        return resolved.Environment is not null ? new Problem(resolved) : throw Refuse.Invalid(
            "environment",
            "The scenario has none, so there are no rewards to simulate.",
            "Add one, such as {\"kind\": \"bernoulli\"}, or start a live run.");
    }

    /// <param name="decider">Knows the policy.</param>
    /// <param name="command">What to start.</param>
    /// <param name="problem">The command's scenario as <see cref="Simulated"/> gave it, where runs share that.</param>
    public static Beginning Decide(Decider decider, StartRun command, Problem? problem = null)
    {
        var policy = decider.NewestPolicy(command.Scenario.Policy.Name);
        return Decide(command, problem ?? ProblemOf(decider, command), policy.Version);
    }

    public static Beginning Decide(StartRun command, Problem problem, int policyVersion)
    {
        RunId.Check(command.Run);
        if (command.Delay is < 0 or >= Limits.PendingDecisions || (command.IsLive && command.Delay > 0))
        {
            throw Refuse.Invalid(
                "delay",
                $"It is {command.Delay}.",
                $"Give a simulation a delay from 0 to {Refuse.Count(Limits.PendingDecisions - 1)} rounds.");
        }

        var time = command.IsLive ? Expiry.Stamp(command.Time, null) : null;
        var started = new RunStarted
        {
            Run = command.Run,
            MaxArmsPerAction = problem.Space.MaxArmsPerAction,
            Scenario = problem.Scenario.AsRecorded() with { Policy = Complete(command.Scenario.Policy, problem) },
            Seed = command.Seed,
            Delay = command.Delay,
            PolicyVersion = policyVersion,
            EngineVersion = ActionSpace.Version,
            Time = time,
        };
        return problem.Scenario.History is { } history
            ? new Beginning([started, new HistoryLoaded { History = history, Time = time }], problem)
            : new Beginning([started], problem);
    }

    public static Problem ProblemOf(Decider decider, StartRun command)
    {
        if (!command.IsLive)
        {
            return Simulated(decider, command.Scenario);
        }

        var resolved = Resolution.Resolve(command.Scenario);
        return new Problem(resolved with { Environment = null, Arms = WithoutMeans(resolved.Arms) });
    }

    public static ValueList<Arm> WithoutMeans(IEnumerable<Arm> arms) =>
        arms.Select(arm => arm with { Means = null }).ToValueList();

    /// <summary>Fills in the settings that a built-in policy needs, so that the run records them.</summary>
    private static PolicySettings Complete(PolicySettings policy, Problem problem)
    {
        var place = $"policy {Refuse.Quote(policy.Name)}";
        if (BuiltInPolicies.IsPerAction(policy.Name))
        {
            _ = problem.ListedFor(policy.Name);
            if (problem.Scenario.History is not null)
            {
                throw Refuse.Invalid(
                    place,
                    "It learns whole actions, and cannot use a history of arms.",
                    "Remove \"history\", or use a policy that learns arms, such as como-ts.");
            }
        }

        return policy switch
        {
            { Name: ComoUcbHorizon.Id, Horizon: null } => policy with { Horizon = ComoUcbHorizon.DefaultHorizon },
            { Name: ParetoUcb1.Id, FrontSize: null } => policy with
            {
                FrontSize = (long?)problem.Truth?.Front.Size ?? throw Refuse.Invalid(
                    place,
                    "It needs the size of the true front, which is not known here.",
                    "Give it in the scenario: {\"name\": \"pareto-ucb1\", \"frontSize\": 9}."),
            },
            _ => policy,
        };
    }
}
