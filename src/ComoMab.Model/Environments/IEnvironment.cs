namespace ComoMab.Model;

/// <summary>
/// Where a simulation's rewards come from. An environment is pure: it keeps no state between calls and takes all its
/// randomness from the <see cref="Trial"/>, so that it can serve many runs at once and its rewards can be verified.
/// </summary>
public interface IEnvironment
{
    /// <summary>The name by which <see cref="CustomRewards"/> refers to it.</summary>
    string Name { get; }

    /// <summary>
    /// The true mean of each objective of an arm, which regret needs. Null leaves the arm's own
    /// <see cref="Arm.Means"/> in place.
    /// </summary>
    IReadOnlyList<double>? MeansOf(Arm arm) => null;

    /// <summary>Draws what one arm of the action earns.</summary>
    /// <param name="trial">The round being played.</param>
    /// <param name="arm">The arm's index in the scenario.</param>
    /// <param name="rewards">Takes one value for each objective, within its range.</param>
    void Draw(Trial trial, int arm, Span<double> rewards);
}
