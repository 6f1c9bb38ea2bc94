using System.CommandLine;
using System.CommandLine.Help;

namespace ComoMab.Cli;

internal static class ExitCode
{
    public const int Done = 0;
    public const int BadHistory = 1;
    public const int Refused = 2;
    public const int StoreUnavailable = 3;
    public const int StoredButNotPrinted = 4;
    public const int Interrupted = 130;

    public static int Of(Refusal refusal) => refusal.Kind switch
    {
        RefusalKind.BadHistory => BadHistory,
        RefusalKind.StoreUnavailable => StoreUnavailable,
        _ => Refused,
    };
}

/// <summary>
/// Parses a command line, runs its command, and turns the outcome into an exit code and at most one error.
/// </summary>
internal static class Tool
{
    public static RootCommand Root()
    {
        var root = new RootCommand("Learns, by trying, which combination of options is best under several objectives.")
        {
            CommonOptions.Store,
            CommonOptions.Json,
            new InitCommand(),
            new ExampleCommand(),
            new FrontCommand(),
            new SimulateCommand(),
            new CompareCommand(),
            new EvaluateCommand(),
            new RunsCommand(),
            new ReplayCommand(),
            new ReportCommand(),
            new VerifyCommand(),
            new ExplainCommand(),
            new ExportCommand(),
            new ImportCommand(),
            new StartCommand(),
            new DecideCommand(),
            new ObserveCommand(),
            new CancelCommand(),
            new ArmsCommand(),
            new PreferCommand(),
            new ChangeCommand(),
            new RecommendCommand(),
            new CloseCommand(),
            new DeleteCommand(),
            new ServeCommand(),
            new KeysCommand(),
        };
        var help = root.Options.OfType<HelpOption>().Single();
        help.Action = new HelpWithExamples((HelpAction)help.Action!);
        return root;
    }

    public static async Task<int> RunAsync(string[] args, Terminal terminal, CancellationToken cancellation)
    {
        try
        {
            // An arm's name may begin with @, so no argument is read as a file of further arguments.
            var parsed = Root().Parse(
                args.Length > 0 ? args : ["--help"], new ParserConfiguration { ResponseFileTokenReplacer = null });
            Usage.Check(parsed);
            var code = parsed.Action is null && parsed.CommandResult.Command is ToolCommand command
                ? await RunAsync(command, new Invocation(parsed, terminal, cancellation))
                : parsed.Invoke(new InvocationConfiguration { Output = terminal.Out, Error = terminal.Error });
            terminal.Flush();
            return code;
        }
        catch (RefusalException refused)
        {
            terminal.Notice($"error: {refused.Message}");
            return ExitCode.Of(refused.Refusal);
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            terminal.Notice("Interrupted.");
            return ExitCode.Interrupted;
        }
        catch (IOException failure) when (failure is not (FileNotFoundException or FileLoadException))
        {
            terminal.Notice(
                $"error: output: It cannot be written: {failure.Message} Check the disk that it goes to. {terminal.Stored}".TrimEnd());
            return terminal.Stored is null ? ExitCode.Refused : ExitCode.StoredButNotPrinted;
        }
    }

    private static async Task<int> RunAsync(ToolCommand command, Invocation call)
    {
        await using (call)
        {
            return await command.RunAsync(call);
        }
    }
}
