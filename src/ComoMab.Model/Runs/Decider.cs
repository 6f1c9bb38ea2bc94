using Microsoft.FSharp.Core;

namespace ComoMab.Model;

/// <summary>
/// The pure rules of a run: <see cref="Handle(RunState, RunCommand)"/> gives the events that a command causes with its result, and
/// <see cref="Evolve"/> folds an event into the state. It is immutable, and knows the policies and environments that runs may name.
/// </summary>
public sealed class Decider
{
    private Decider(Registry registry) => Registry = registry;

    /// <summary>The decider with the built-in policies and environments.</summary>
    public static Decider Default { get; } = new(new Registry(RuleBook.Policies, []));

    /// <summary>The names of its policies.</summary>
    public IReadOnlyList<string> PolicyNames => Policies.Names;

    internal Registry Registry { get; }

    internal PolicySet Policies => Registry.Policies;

    /// <summary>This decider with one more policy, or with one more version of a policy of the caller's own.</summary>
    /// <exception cref="ArgumentException">The name is a built-in one, or is taken in that version.</exception>
    public Decider WithPolicy(IPolicy policy)
    {
        ArgumentNullException.ThrowIfNull(policy);
        return BuiltInPolicies.Find(policy.Name) is not null || Policies.Find(policy.Name, policy.Version) is not null
            ? throw new ArgumentException($"The policy name {Refuse.Quote(policy.Name)} is taken.", nameof(policy))
            : new Decider(new Registry(Policies.With(policy), Registry.Environments));
    }

    /// <summary>This decider with one more environment, for <see cref="CustomRewards"/>.</summary>
    /// <exception cref="ArgumentException">The name is taken.</exception>
    public Decider WithEnvironment(IEnvironment environment)
    {
        ArgumentNullException.ThrowIfNull(environment);
        return Registry.Environments.Any(known => known.Name == environment.Name)
            ? throw new ArgumentException($"The name {Refuse.Quote(environment.Name)} is taken.", nameof(environment))
            : new Decider(new Registry(Policies, [.. Registry.Environments, environment]));
    }

    /// <summary>The events that a command causes: none for a repeat of an earlier one.</summary>
    public FSharpResult<IReadOnlyList<RunEvent>, Refusal> Decide(RunState state, RunCommand command) =>
        Handle(state, command).Map(transition => transition.Events);

    /// <summary>The events that a command causes, with its result and the state after them. The given state stays as it is.</summary>
    public FSharpResult<Transition, Refusal> Handle(RunState state, RunCommand command) => Handle(state, command, null);

    /// <summary>The state after one more event. The given state stays as it is.</summary>
    /// <exception cref="RefusalException">The event cannot follow that state.</exception>
    public RunState Evolve(RunState state, RunEvent happened) => Fold(state, [happened]);

    /// <summary>The state after many events, which is quicker than one at a time.</summary>
    /// <exception cref="RefusalException">An event cannot follow those before it.</exception>
    public RunState Fold(RunState state, IEnumerable<RunEvent> events) => Fold(state, events, null);

    /// <summary>The state after many events, each of which a projection is shown.</summary>
    /// <exception cref="RefusalException">An event cannot follow those before it.</exception>
    public RunState Fold(RunState state, IEnumerable<RunEvent> events, IProjection? projection)
    {
        ArgumentNullException.ThrowIfNull(state);
        ArgumentNullException.ThrowIfNull(events);
        var fold = BeginFold(state, projection);
        foreach (var happened in events)
        {
            if (fold.View is null && happened is RunStarted started)
            {
                EventChecks.CheckStart(started);
            }

            fold.Evolve(happened);
        }

        return fold.Freeze();
    }

    /// <summary>Handles a command, and shows a projection each new event.</summary>
    internal FSharpResult<Transition, Refusal> Handle(RunState state, RunCommand command, IProjection? projection)
    {
        ArgumentNullException.ThrowIfNull(state);
        ArgumentNullException.ThrowIfNull(command);
        return Results.Catch(() => Preconditions.Check(state, command, RunRules.Decide(Registry, state, command, projection)));
    }

    /// <inheritdoc cref="PolicySet.SkipsLearners"/>
    internal Decider WithoutLearners() => new(new Registry(Policies.WithoutLearners(), Registry.Environments));

    /// <summary>A fold for events that come one by one.</summary>
    internal RunFold BeginFold(RunState state, IProjection? projection = null, Problem? problem = null) =>
        new(state, Policies) { Projection = projection, Problem = problem };
}
