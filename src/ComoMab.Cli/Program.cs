using System.Globalization;
using System.Runtime.InteropServices;
using ComoMab.Cli;

CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
Rehearsal.BeginFor(args);
using var interrupted = new CancellationTokenSource();
using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt);
using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);
using var output = Console.OpenStandardOutput();
var terminal = new Terminal(output, Console.Error, Environment.GetEnvironmentVariable)
{
    OutputIsStandard = true,
    OutputIsScreen = !Console.IsOutputRedirected,
    ErrorIsScreen = !Console.IsErrorRedirected,
    Keyboard = Console.IsInputRedirected || Console.IsErrorRedirected ? null : Console.In,
};
return await Tool.RunAsync(args, terminal, interrupted.Token);

// The first signal asks the command to stop cleanly. A second ends the process, which no store minds.
void Interrupt(PosixSignalContext signal)
{
    signal.Cancel = !interrupted.IsCancellationRequested;
    _ = interrupted.CancelAsync();
}
