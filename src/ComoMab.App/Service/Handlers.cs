using MediatR;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace ComoMab.App;

/// <summary>
/// The pipeline and the handler of every request. They live in a container of their own, so that they neither see nor disturb a
/// host's use of MediatR, and are listed rather than scanned for, which would slow every command's start.
/// </summary>
internal static class Handlers
{
    private static readonly Type[] s_all =
    [
        typeof(SimulateRunHandler), typeof(ComparePoliciesHandler), typeof(StoredCurves), typeof(StartLiveRunHandler),
        typeof(LiveCommandHandler), typeof(CurrentRunHandler), typeof(PastRunHandler), typeof(ListRunsHandler), typeof(ExportHandler),
        typeof(ExportTableHandler), typeof(VerifyHandler), typeof(ImportHandler), typeof(EvaluationHandler), typeof(DeleteRunHandler),
    ];

    public static ServiceProvider Build(IEventStore store, Decider decider, TimeProvider clock, ILoggerFactory logs)
    {
        // MediatR's own registration, and a logger, are what later versions need when a host brings one. It is given an assembly
        // without handlers to scan.
        var services = new ServiceCollection()
            .AddMediatR(mediator => mediator.RegisterServicesFromAssemblyContaining<IRequest>().Lifetime = ServiceLifetime.Singleton)
            .AddSingleton(logs).AddSingleton(logs.CreateLogger(Telemetry.Name))
            .AddSingleton(typeof(IPipelineBehavior<,>), typeof(RefusalBehaviour<,>))
            .AddSingleton(typeof(IPipelineBehavior<,>), typeof(TelemetryBehaviour<,>))
            .AddSingleton(store).AddSingleton(decider).AddSingleton(clock).AddSingleton<RunOutlines>()
            .AddSingleton<SnapshotCache>().AddSingleton<RunLoader>().AddSingleton<RunWriters>().AddSingleton<SimulateRunHandler>();
        foreach (var handler in s_all)
        {
            foreach (var handled in handler.GetInterfaces())
            {
                _ = handled.IsGenericType && handled.GetGenericTypeDefinition() == typeof(IRequestHandler<,>)
                    ? services.AddSingleton(handled, handler)
                    : services;
            }
        }

        return services.BuildServiceProvider();
    }
}
