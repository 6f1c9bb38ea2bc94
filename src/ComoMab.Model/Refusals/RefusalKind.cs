namespace ComoMab.Model;

/// <summary>
/// Why something was refused. The first seven are broad, and say what to do. Each later one is a particular case of one of those,
/// and later releases add more.
/// </summary>
public enum RefusalKind
{
    /// <summary>The input is wrong.</summary>
    Invalid,

    /// <summary>The run or round does not exist.</summary>
    NotFound,

    /// <summary>The command contradicts the run's history.</summary>
    Conflict,

    /// <summary>The input, or the work that it needs, is past a stated limit.</summary>
    TooLarge,

    /// <summary>Too much is waiting. The same command may succeed later.</summary>
    Busy,

    /// <summary>The store cannot be reached or written.</summary>
    StoreUnavailable,

    /// <summary>A history cannot be read, or fails verification.</summary>
    BadHistory,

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

    /// <summary>It contradicts a value that was reported before.</summary>
    Contradiction,

    /// <summary>A correction names a value that was never reported.</summary>
    NotReported,

    /// <summary>The decision has expired, was cancelled or carried out, or is no longer remembered.</summary>
    Settled,

    /// <summary>The run is closed.</summary>
    Closed,

    /// <summary>A later release of ComoMab wrote the history.</summary>
    NewerRelease,

    /// <summary>The preference or the set-up has changed since the version that the caller saw.</summary>
    SetupChanged,
}
