namespace ComoMab.Model;

/// <summary>An arm gives its row in the case that the round drew.</summary>
internal sealed class CaseEnvironment(ValueList<CaseRows> cases) : IEnvironment
{
    public string Name => "cases";

    /// <summary>The case of a round. It depends on the seed alone, so policies under comparison meet the same requests.</summary>
    /// <param name="random">Any stream of the run's seed.</param>
    /// <param name="round">The round.</param>
    /// <param name="count">How many cases there are.</param>
    public static int CaseOf(SeededRandom random, long round, int count) => random.At(round, Purpose.SharedReward).NextBelow(count);

    public void Draw(Trial trial, int arm, Span<double> rewards) =>
        cases[CaseOf(trial.SharedRandom(), trial.Round, cases.Count)].Of(arm).CopyTo(rewards);
}
