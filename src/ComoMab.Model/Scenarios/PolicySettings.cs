namespace ComoMab.Model;

/// <summary>A policy by name, with its settings.</summary>
public sealed record PolicySettings
{
    /// <summary>A built-in name, such as <c>como-ts</c>, or a registered one.</summary>
    public required string Name { get; init; }

    /// <summary>The horizon T of <c>como-ucb-horizon</c>; 100,000 unless given.</summary>
    public long? Horizon { get; init; }

    /// <summary>The size of the true front, for <c>pareto-ucb1</c>. A simulation fills it in.</summary>
    public long? FrontSize { get; init; }

    /// <summary>The number of rounds in which an observation's weight halves; null to forget nothing.</summary>
    public double? HalfLife { get; init; }

    /// <summary>Further settings, which the policy must list in <see cref="IPolicy.Settings"/>.</summary>
    public IReadOnlyDictionary<string, double> Options { get; init => field = value.ToNameMap(); } = NameMap<double>.Empty;

    /// <summary>What a scenario gets that names no policy.</summary>
    internal static PolicySettings Usual { get; } = new() { Name = "como-bayes" };

    /// <summary>The default of the paper's kind of simulation. Stored runs of any kind may have it as theirs.</summary>
    internal static PolicySettings Paper { get; } = new() { Name = "como-ucb" };
}
