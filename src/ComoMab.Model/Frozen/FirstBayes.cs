namespace ComoMab.Model;

/// <summary>Version 1 of <c>como-bayes</c>: the same draws, from a model of a world in which nothing moves and no reward is late.</summary>
internal sealed class FirstBayes : IBuiltInPolicy
{
    private static readonly ComoBayes.Exploration s_contextual = new(DrawnPerPlace: 8, Width: 0.6, Shift: 0.25);

    public string Name => ComoBayes.Id;

    public IRunModel NewModel(Setup setup, IEstimates arms, long rounds) => new FirstBayesModel(setup, arms, rounds);

    public Proposal Propose(PolicyView view) => ComoBayes.Draw(view, s_contextual, s_contextual, isBounded: false);
}
