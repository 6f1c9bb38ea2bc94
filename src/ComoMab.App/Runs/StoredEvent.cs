namespace ComoMab.App;

/// <summary>One event of a stored run.</summary>
public sealed record StoredEvent
{
    /// <summary>Its position in the run's history, from 0.</summary>
    public long Position { get; init; }

    /// <summary>The event.</summary>
    public required RunEvent Event { get; init; }

    /// <summary>The run's scenario just after it. Events refer to its arms and its objectives by index.</summary>
    public required Scenario Scenario { get; init; }
}
