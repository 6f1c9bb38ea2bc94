namespace ComoMab.Server;

/// <summary>What a run would recommend under another preference. The state that has it is never stored.</summary>
internal static class Previews
{
    public static Recommendation Of(Decider decider, RunState state, Preference preference, Dictionary<string, ContextValue> given)
    {
        Resolution.CheckPreference(preference, state.Run.Objectives);
        var context = ContextRules.Resolve(state.Run.Scenario.Context, given);
        return Recommendation.Of(Under(decider.BeginFold(state), preference), context);
    }

    /// <summary>The event is not checked against the run, so that a closed or a simulated one can be asked too.</summary>
    private static RunView Under(RunFold fold, Preference preference)
    {
        fold.EvolveDecided(new PreferenceChanged { Preference = preference });
        return fold.Freeze().Run;
    }
}
