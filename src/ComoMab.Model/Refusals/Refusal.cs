namespace ComoMab.Model;

/// <summary>The stable code of a <see cref="Refusal"/>.</summary>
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
}

/// <summary>An expected failure: where it is, what is wrong, and what to do about it.</summary>
public sealed record Refusal
{
    /// <summary>The stable code.</summary>
    public RefusalKind Kind { get; init; }

    /// <summary>The particular reason, for a program to act on. The wording may change between releases, and this does not.</summary>
    public RefusalCode Code { get; init; }

    /// <summary>The parts of <see cref="Place"/> that a program can read.</summary>
    public Location Location { get; init; } = Location.Unknown;

    /// <summary>The offending input, such as <c>arms.csv, line 3, column "latency"</c>.</summary>
    public required string Place { get; init; }

    /// <summary>What is wrong, as a sentence.</summary>
    public required string Problem { get; init; }

    /// <summary>What to do, as a sentence.</summary>
    public required string Remedy { get; init; }

    /// <summary>The place, the problem and the remedy on one line.</summary>
    public string Message => $"{Place}: {Problem} {Remedy}";

    /// <inheritdoc/>
    public override string ToString() => Message;
}
