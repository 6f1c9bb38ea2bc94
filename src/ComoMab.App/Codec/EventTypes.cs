namespace ComoMab.App;

/// <summary>Reads an event's data, from just inside its brace, against the set-up before it.</summary>
internal delegate RunEvent ReadData(ref BodyCursor cursor, EventReader reader, Setup setup);

/// <summary>One type of event on the wire: its fixed name, and how its data is written and read.</summary>
internal sealed record EventType(Type Class, byte[] Name, Action<EventWriter, RunEvent, Setup> Write, ReadData Read);

/// <summary>Every type of event, the commonest first. These bytes are hashed, so key order, escapes and numbers never change.</summary>
internal static class EventTypes
{
    public static EventType[] All { get; } =
    [
        new(typeof(ActionSelected), [.. "ActionSelected"u8], DecisionData.WriteSelected, DecisionData.ReadSelected),
        new(typeof(ArmsObserved), [.. "ArmsObserved"u8], DecisionData.WriteObserved, DecisionData.ReadObserved),
        new(typeof(RoundsExpired), [.. "RoundsExpired"u8], DecisionData.WriteExpired, DecisionData.ReadExpired),
        new(typeof(DecisionCancelled), [.. "DecisionCancelled"u8], DecisionData.WriteCancelled, DecisionData.ReadCancelled),
        new(typeof(RewardsCorrected), [.. "RewardsCorrected"u8], DecisionData.WriteCorrected, DecisionData.ReadCorrected),
        new(typeof(ArmsChanged), [.. "ArmsChanged"u8], SetupData.WriteArms, SetupData.ReadArms),
        new(typeof(PreferenceChanged), [.. "PreferenceChanged"u8], SetupData.WritePreference, SetupData.ReadPreference),
        new(typeof(SetupChanged), [.. "SetupChanged"u8], SetupData.WriteChanged, SetupData.ReadChanged),
        new(typeof(RunClosed), [.. "RunClosed"u8], SetupData.WriteClosed, SetupData.ReadClosed),
        new(typeof(HistoryLoaded), [.. "HistoryLoaded"u8], SetupData.WriteHistory, SetupData.ReadHistory),
        new(typeof(RunStarted), [.. "RunStarted"u8], SetupData.WriteStarted, SetupData.RefuseSecondStart),
    ];

    public static EventType Of(RunEvent happened)
    {
        foreach (var type in All)
        {
            if (type.Class == happened.GetType())
            {
                return type;
            }
        }

        throw new ArgumentException($"The format has no {happened.GetType().Name}.", nameof(happened));
    }
}
