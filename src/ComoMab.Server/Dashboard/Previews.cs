namespace ComoMab.Server;

/// <summary>What a run would recommend under another preference. The state that has it is never stored.</summary>
internal static class Previews
{
    private const string Unpriced = "A limit on a mean holds over all requests, and gets its price as the run decides under it. "
        + "A new one has none yet, so the pick for one context does not show its effect. Leave the context empty to see it.";

    public static Recommendation Of(Decider decider, RunState state, Preference preference, Dictionary<string, ContextValue> given)
    {
        Resolution.CheckPreference(preference, state.Run.Objectives);
        var context = ContextRules.Resolve(state.Run.Scenario.Context, given);
        var run = Under(decider.BeginFold(state), preference);
        var made = Recommendation.Of(run, context);
        return context.Count > 0 && run.Model is BayesModel { Contexts: not null } && Array.Exists(run.Debts, debt => debt.Count == 0)
            ? made with { Notes = [Unpriced, .. made.Notes] }
            : made;
    }

    /// <summary>The event is not checked against the run, so that a closed or a simulated one can be asked too.</summary>
    private static RunView Under(RunFold fold, Preference preference)
    {
        fold.EvolveDecided(new PreferenceChanged { Preference = preference });
        return fold.Freeze().Run;
    }
}
