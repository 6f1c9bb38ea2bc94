namespace ComoMab.Model;

/// <summary>The particular reasons that a program may want to act on. Later releases add more.</summary>
public enum RefusalCode
{
    /// <summary>No reason more particular than the <see cref="RefusalKind"/>.</summary>
    Other,

    /// <summary>The store has no run with this ID.</summary>
    UnknownRun,

    /// <summary>The run has no decision with this round or key.</summary>
    UnknownDecision,

    /// <summary>A name or a <c>COLUMN=VALUE</c> fits no arm.</summary>
    UnknownArm,

    /// <summary>JSON has a key that this release does not know.</summary>
    UnknownKey,

    /// <summary>A value is outside its objective's range.</summary>
    OutOfRange,

    /// <summary>No action is left.</summary>
    NoAction,

    /// <summary>The key was used for another request.</summary>
    KeyReused,

    /// <summary>Another value was reported before.</summary>
    Contradiction,

    /// <summary>A correction names a value that was never reported.</summary>
    NotReported,

    /// <summary>The decision has expired, was cancelled or carried out, or is no longer remembered.</summary>
    Settled,

    /// <summary>The run is closed.</summary>
    Closed,

    /// <summary>A later release of ComoMab wrote the history.</summary>
    NewerRelease,
}
