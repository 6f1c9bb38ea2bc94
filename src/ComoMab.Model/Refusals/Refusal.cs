namespace ComoMab.Model;

/// <summary>An expected failure: where it is, what is wrong, and what to do about it.</summary>
public sealed record Refusal
{
    /// <summary>The most particular reason. The wording may change between releases, and this does not.</summary>
    public RefusalKind Code { get; init; }

    /// <summary>The broad kind that <see cref="Code"/> falls under.</summary>
    public RefusalKind Kind
    {
        get => Code switch
        {
            RefusalKind.UnknownRun or RefusalKind.UnknownDecision => RefusalKind.NotFound,
            RefusalKind.UnknownArm or RefusalKind.UnknownKey or RefusalKind.OutOfRange or RefusalKind.NoAction
                or RefusalKind.NewerRelease => RefusalKind.Invalid,
            RefusalKind.KeyReused or RefusalKind.Contradiction or RefusalKind.NotReported or RefusalKind.Settled
                or RefusalKind.Closed or RefusalKind.SetupChanged => RefusalKind.Conflict,
            _ => Code,
        };
        init => Code = value;
    }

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
