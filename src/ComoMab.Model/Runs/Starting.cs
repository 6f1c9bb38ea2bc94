namespace ComoMab.Model;

/// <summary>The first events of a run, and its problem, compiled while it was checked.</summary>
/// <param name="Events">The events.</param>
/// <param name="Problem">The problem.</param>
/// <param name="NamesPolicy">Whether the scenario named the policy, and did not get it as the default.</param>
internal sealed record Beginning(IReadOnlyList<RunEvent> Events, Problem Problem, bool NamesPolicy)
{
    public RunStarted Started => (RunStarted)Events[0];
}

/// <summary>Decides how a run starts.</summary>
internal static class Starting
{
    /// <summary>The problem of a simulation, with the true means that a registered environment knows.</summary>
    public static Problem Simulated(Registry registry, Scenario scenario)
    {
        var resolved = Resolution.Resolve(scenario);
        if (resolved.Environment is CustomRewards && registry.EnvironmentOf(resolved) is { } environment)
        {
            var arms = resolved.Arms.Select(arm => arm with { Means = environment.MeansOf(arm) ?? arm.Means });
            resolved = Resolution.Resolve(resolved with { Arms = [.. arms] });
        }

        return resolved.Environment is not null ? new Problem(resolved) : throw Refuse.Invalid(
            "environment",
            "The scenario has none, so there are no rewards to simulate.",
            "Add one, such as {\"kind\": \"bernoulli\"}, or start a live run.");
    }

    public static Beginning Decide(Registry registry, StartRun command)
    {
        var policy = (command.IsLive ? command.Scenario.AsLive() : command.Scenario).Policy;
        var policyVersion = command.Versions?.Policy ?? registry.Policies.VersionFor(policy);
        var problem = command.Problem ?? ProblemOf(registry, command);
        RunId.Check(command.Run);
        if (command.Delay is < 0 or > Limits.Delay || (command.IsLive && command.Delay > 0))
        {
            throw Refuse.Invalid(
                "delay",
                $"It is {command.Delay}.",
                $"Give a simulation a delay from 0 to {Refuse.Count(Limits.Delay)} rounds.");
        }

        var time = command.IsLive ? Clock.Stamp(command.Time) : null;
        CheckPolicy(policy, problem);
        if (problem.Scenario.IsByRequest)
        {
            RequestChecks.CheckPolicy(policy.Name, "policy");
        }

        CheckBaseline(problem.Scenario.Holdout, problem);
        var started = new RunStarted
        {
            Run = command.Run,
            MaxArmsPerAction = problem.Space.MaxArmsPerAction,
            Scenario = problem.Scenario.AsRecorded() with { Policy = Complete(policy, problem) },
            Seed = command.Seed,
            Delay = command.Delay,
            PolicyVersion = policyVersion,
            EngineVersion = ActionSpace.Version,
            Rules = command.Versions?.Rules ?? RuleBook.ForNewRun(problem.Scenario with { Policy = policy }),
            Time = time,
        };
        return problem.Scenario.History is { } history
            ? new Beginning([started, new HistoryLoaded { History = history, Time = time }], problem, command.Scenario.NamesPolicy)
            : new Beginning([started], problem, command.Scenario.NamesPolicy);
    }

    public static Problem ProblemOf(Registry registry, StartRun command)
    {
        if (!command.IsLive)
        {
            return Simulated(registry, command.Scenario);
        }

        var resolved = Resolution.Resolve(command.Scenario);
        return new Problem(resolved with { Environment = null, Arms = WithoutMeans(resolved.Arms) });
    }

    public static ValueList<Arm> WithoutMeans(IEnumerable<Arm> arms) =>
        arms.Select(arm => arm with { Means = null }).ToValueList();

    /// <summary>Fills in the settings that a built-in policy needs, so that the run records them.</summary>
    public static PolicySettings Complete(PolicySettings policy, Problem problem) =>
        BuiltInPolicies.Find(policy.Name)?.Complete(policy, problem) ?? policy;

    /// <summary>Checks that a holdout's fixed action is one of the problem's.</summary>
    public static void CheckBaseline(Holdout? holdout, Problem problem)
    {
        if (holdout?.Action is { } names
            && problem.Arms.Count > 0 && problem.Space.Find([.. names.Select(name => problem.IndexOf(name, "holdout.action"))]) is null)
        {
            throw Refuse.As(
                RefusalKind.NoAction,
                "holdout.action",
                $"The arms [{Refuse.Some(names)}] are not an action.",
                "Name the arms of one action, or give \"uniform\".");
        }
    }

    private static void CheckPolicy(PolicySettings policy, Problem problem)
    {
        if (BuiltInPolicies.IsPerAction(policy.Name) && problem.ListedFor(policy.Name) is not null && problem.Scenario.History is not null)
        {
            throw Refuse.Invalid(
                $"policy {Refuse.Quote(policy.Name)}",
                "It learns whole actions, and cannot use a history of arms.",
                $"Remove \"history\", or use a policy that learns arms, such as {BuiltInPolicies.Recommended}.");
        }
    }
}
