namespace ComoMab.Model;

/// <summary>The policies and the environments that runs may name. It never changes.</summary>
internal sealed class Registry(PolicySet policies, IEnvironment[] environments)
{
    public PolicySet Policies => policies;

    public IEnvironment[] Environments => environments;

    /// <summary>The scenario's environment; null if it is not registered, or the scenario lacks its data.</summary>
    public IEnvironment? EnvironmentOf(Scenario resolved) => resolved.Environment is CustomRewards custom
        ? Array.Find(environments, environment => environment.Name == custom.Name)
        : Model.Environments.Create(resolved);
}
