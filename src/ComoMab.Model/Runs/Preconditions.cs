namespace ComoMab.Model;

/// <summary>Optimistic concurrency for changes: one that was made from an older set-up must not wipe another.</summary>
internal static class Preconditions
{
    /// <summary>A change that causes nothing passes, so that its retry gets the first receipt.</summary>
    public static Transition Check(RunState before, RunCommand command, Transition caused)
    {
        var seen = (command as ChangePreference)?.IfMatch ?? (command as ChangeSetup)?.IfMatch;
        return seen is null || seen == before.Run.SetupVersion || caused.Events.Count == 0 ? caused : throw Refuse.As(
            RefusalKind.SetupChanged,
            RunRules.PlaceOf(before.Run),
            $"Its preference or its set-up has changed, and is now at version {before.Run.SetupVersion}.",
            "Read the run again, and make the change from what it has now.");
    }
}
