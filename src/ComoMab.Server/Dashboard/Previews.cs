namespace ComoMab.Server;

/// <summary>What a run would do under another preference. The state that has it is never stored.</summary>
internal static class Previews
{
    public static Recommendation Of(Decider decider, RunState state, Preference preference, Dictionary<string, ContextValue> given) =>
        Recommendation.Of(Under(decider, state, preference), ContextRules.Resolve(state.Run.Scenario.Context, given));

    public static Impact ImpactOf(Decider decider, RunState state, Preference preference) =>
        WinnersOf(state.Run).Against(WinnersOf(Under(decider, state, preference)));

    private static Winners WinnersOf(RunView run) => new(new Beliefs(run, RequestContext.Empty));

    /// <summary>The event is not checked against the run, so that a closed or a simulated one can be asked too.</summary>
    private static RunView Under(Decider decider, RunState state, Preference preference)
    {
        Resolution.CheckPreference(preference, state.Run.Objectives);
        var fold = decider.BeginFold(state);
        fold.EvolveDecided(new PreferenceChanged { Preference = preference });
        return fold.Freeze().Run;
    }
}
