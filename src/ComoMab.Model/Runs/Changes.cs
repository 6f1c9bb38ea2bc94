namespace ComoMab.Model;

/// <summary>The event of a change, and if it would change nothing, the position of the last change of its kind.</summary>
internal readonly record struct Change(RunEvent Event, long? SameSince);

/// <summary>What all changes to a live run have in common: their keys, who made them, and that a closed run takes none.</summary>
internal static class Changes
{
    /// <summary>
    /// Decides a change unless its key is known. One with a key is recorded even if it changes nothing, since its repeat must change
    /// nothing either, whatever comes between.
    /// </summary>
    public static Step Once(RunView run, RunCommand command, string? key, DateTimeOffset? time, Func<Change> decide)
    {
        CheckKey(key);
        CheckKey(command.By, "by");
        if (key is not null && run.ChangeKeys.Known.TryGetValue(key, out var earlier))
        {
            return earlier.Fingerprint is null || (command.Fingerprint ?? earlier.Fingerprint) == earlier.Fingerprint
                ? Step.Repeat(earlier.Position)
                : throw Refuse.As(
                    RefusalKind.KeyReused,
                    $"key {Refuse.Quote(key)}",
                    $"It was used for another change, at position {earlier.Position}.",
                    "Repeat that request as it was, or use a new key.").At(new Location { Key = key });
        }

        RequireOpen(run);
        var change = decide();
        var origin = (key ?? command.By) is null ? null
            : new Origin { Key = key, By = command.By, Fingerprint = key is null ? null : command.Fingerprint };
        return key is null && change.SameSince is { } position ? Step.Repeat(position)
            : Step.Of(change.Event with { Time = time, Origin = origin });
    }

    public static Change Preference(RunView run, Preference preference)
    {
        Resolution.CheckPreference(preference, run.Objectives);
        return new Change(
            new PreferenceChanged { Preference = preference }, preference == run.Scenario.Prefer ? run.Counts.PreferenceChangedAt : null);
    }

    public static void RequireOpen(RunView run)
    {
        if (run.IsClosed)
        {
            throw Refuse.As(
                RefusalKind.Closed,
                RunRules.PlaceOf(run),
                "It is closed, so it takes only the rewards of its decisions.",
                "Start a new run from it, as \"comomab start SCENARIO --id ID --from RUN\" does.")
                .At(new Location { Run = run.Started.Run });
        }
    }

    public static void CheckKey(string? key, string place = "key")
    {
        if (key is { Length: 0 or > Limits.NameLength } || (key is not null && !Names.IsUnicode(key)))
        {
            throw Refuse.Invalid(
                place, $"{Refuse.Quote(key)} cannot be a key.", $"Use 1 to {Limits.NameLength} characters of valid Unicode.");
        }
    }
}
