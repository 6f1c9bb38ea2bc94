using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace ComoMab.App;

/// <summary>Wires ComoMab into a host.</summary>
public static class ComoMabServices
{
    /// <summary>
    /// Adds one <see cref="RunService"/>, which uses the host's <see cref="TimeProvider"/> and logging if it has them.
    /// </summary>
    /// <param name="services">The host's services.</param>
    /// <param name="store">Where runs are kept. It is disposed with the host.</param>
    /// <param name="decider">The policies and environments that runs may name; null for the built-in ones.</param>
    public static IServiceCollection AddComoMab(
        this IServiceCollection services, IEventStore store, Decider? decider = null)
    {
        ArgumentNullException.ThrowIfNull(store);
        return services.AddSingleton(provider =>
            new RunService(store, decider, provider.GetService<TimeProvider>(), provider.GetService<ILoggerFactory>()));
    }
}
