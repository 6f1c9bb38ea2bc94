using Microsoft.FSharp.Core;

namespace ComoMab.Model;

/// <summary>
/// The pure rules of a run: <see cref="Decide"/> gives the events that a command causes, and <see cref="Evolve"/> folds
/// an event into the state. It is immutable, and knows the policies and environments that runs may name.
/// </summary>
public sealed class Decider
{
    private readonly IPolicy[] _policies;
    private readonly IEnvironment[] _environments;

    private Decider(IPolicy[] policies, IEnvironment[] environments) =>
        (_policies, _environments) = (policies, environments);

    /// <summary>The decider with the built-in policies and environments.</summary>
    public static Decider Default { get; } = new([.. BuiltInPolicies.All], []);

    /// <summary>The names of its policies.</summary>
    public IReadOnlyList<string> PolicyNames => [.. _policies.Select(policy => policy.Name).Distinct()];

    /// <summary>This decider with one more policy, or with one more version of a policy of the caller's own.</summary>
    /// <exception cref="ArgumentException">The name is a built-in one, or is taken in that version.</exception>
    public Decider WithPolicy(IPolicy policy)
    {
        ArgumentNullException.ThrowIfNull(policy);
        return Default.PolicyNames.Contains(policy.Name) || FindPolicy(policy.Name, policy.Version) is not null
            ? throw new ArgumentException($"The policy name {Refuse.Quote(policy.Name)} is taken.", nameof(policy))
            : new Decider([.. _policies, policy], _environments);
    }

    /// <summary>This decider with one more environment, for <see cref="CustomRewards"/>.</summary>
    /// <exception cref="ArgumentException">The name is taken.</exception>
    public Decider WithEnvironment(IEnvironment environment)
    {
        ArgumentNullException.ThrowIfNull(environment);
        return _environments.Any(known => known.Name == environment.Name)
            ? throw new ArgumentException($"The name {Refuse.Quote(environment.Name)} is taken.", nameof(environment))
            : new Decider(_policies, [.. _environments, environment]);
    }

    /// <summary>The events that a command causes: none for a repeat of an earlier one.</summary>
    public FSharpResult<IReadOnlyList<RunEvent>, Refusal> Decide(RunState state, RunCommand command)
    {
        ArgumentNullException.ThrowIfNull(state);
        ArgumentNullException.ThrowIfNull(command);
        return Results.Catch<IReadOnlyList<RunEvent>>(() =>
        {
            if (state.Thaw() is not { } run)
            {
                return command is StartRun start ? Starting.Decide(this, start).Events : throw Refuse.As(
                    RefusalKind.NotFound, "run", "It has not started.", "Send StartRun first.");
            }

            var events = new List<RunEvent>();
            new Learner(this).Decide(run, command, events);
            return events;
        });
    }

    /// <summary>The state after one more event. The given state stays as it is.</summary>
    /// <exception cref="RefusalException">The event cannot follow that state.</exception>
    public RunState Evolve(RunState state, RunEvent happened) => Fold(state, [happened]);

    /// <summary>The state after many events, which is quicker than one at a time.</summary>
    /// <exception cref="RefusalException">An event cannot follow those before it.</exception>
    public RunState Fold(RunState state, IEnumerable<RunEvent> events)
    {
        ArgumentNullException.ThrowIfNull(state);
        ArgumentNullException.ThrowIfNull(events);
        var run = state.Thaw();
        foreach (var happened in events)
        {
            run?.Evolve(happened);
            run ??= Open(happened);
        }

        return new RunState(run);
    }

    /// <summary>The workspace after a run's first event.</summary>
    internal Workspace Open(RunEvent first, Problem? problem = null) => first is RunStarted started
        ? new Workspace(started, problem, PolicyOf(started) as IStatefulPolicy)
        : throw Ledger.Broken("It comes before the run has started.");

    /// <summary>The policy as the run recorded it; null if this decider, or this engine, has another version.</summary>
    internal IPolicy? PolicyOf(RunStarted started) => started.EngineVersion == ActionSpace.Version
        ? FindPolicy(started.Scenario.Policy.Name, started.PolicyVersion)
        : null;

    internal IPolicy NewestPolicy(string name) =>
        _policies.Where(policy => policy.Name == name).MaxBy(policy => policy.Version) ?? throw Refuse.Invalid(
            "policy", $"There is no policy {Refuse.Quote(name)}.", Spelling.Suggest(name, PolicyNames));

    /// <summary>The scenario's environment; null if it is not registered, or the scenario lacks its data.</summary>
    internal IEnvironment? EnvironmentOf(Scenario resolved) => resolved.Environment is CustomRewards custom
        ? Array.Find(_environments, environment => environment.Name == custom.Name)
        : Environments.Create(resolved);

    private IPolicy? FindPolicy(string name, int version) =>
        Array.Find(_policies, policy => policy.Name == name && policy.Version == version);
}
