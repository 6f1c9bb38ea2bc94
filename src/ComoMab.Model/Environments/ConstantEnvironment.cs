namespace ComoMab.Model;

/// <summary>Every arm gives its means.</summary>
internal sealed class ConstantEnvironment(Scenario scenario) : IEnvironment
{
    private readonly ValueList<double>[] _means = [.. scenario.Arms.Select(arm => arm.Means!.ToValueList())];

    public string Name => "constant";

    public void Draw(Trial trial, int arm, Span<double> rewards) => _means[arm].Span.CopyTo(rewards);
}
