using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace ComoMab.Cli;

/// <summary>A command of the tool: it reads its arguments, sends a request, and prints the answer.</summary>
/// <param name="name">The word that calls it.</param>
/// <param name="description">One sentence for the list of commands.</param>
/// <param name="examples">Whole command lines for its help, without the tool's name.</param>
internal abstract class ToolCommand(string name, string description, params string[] examples)
    : Command(name, description)
{
    public IReadOnlyList<string> Examples => examples;

    /// <returns>The exit code. A refusal is thrown.</returns>
    public abstract Task<int> RunAsync(Invocation call);

    protected Argument<T> AddArgument<T>(string argument, string meaning, ArgumentArity? arity = null)
    {
        var added = new Argument<T>(argument) { Description = meaning, Arity = arity ?? ArgumentArity.ExactlyOne };
        Arguments.Add(added);
        return added;
    }

    protected Option<T> AddOption<T>(string option, string? valueName, string meaning, bool required = false)
    {
        var added = new Option<T>(option) { Description = meaning, HelpName = valueName, Required = required };
        Options.Add(added);
        return added;
    }

    protected Argument<string> AddRun() => AddArgument<string>("RUN", "The run's ID.");

    protected Argument<string> AddScenario() => AddArgument<string>("SCENARIO", "The scenario file.");

    protected Option<string?> AddPolicy() => AddOption<string?>(
        "--policy", "P", $"In place of the scenario's policy: {string.Join(", ", Decider.Default.PolicyNames)}.");

    protected Option<string[]> AddArms(string option, string meaning) => AddOption<string[]>(
        option, "ARMS", $"{meaning}: names with commas between them, or COLUMN=VALUE. It can be repeated.");

    protected Option<string[]> AddContext()
    {
        var option =
            AddOption<string[]>("--context", "NAME=VALUE", "What the request tells of itself. It takes several, and can be repeated.");
        option.AllowMultipleArgumentsPerToken = true;
        return option;
    }

    protected Option<string?> AddChangeKey() =>
        AddOption<string?>("--key", "KEY", "Makes a retry safe: a repeat with this key changes nothing, and gets the first receipt.");

    protected Option<string?> AddIfMatch() =>
        AddWhole("--if-match", "VERSION", "Refuses the change unless the run's setupVersion is still this one.");

    /// <summary>An option for a whole number, which <see cref="Invocation.Whole{T}"/> reads.</summary>
    protected Option<string?> AddWhole(string option, string valueName, string meaning, bool required = false) =>
        AddOption<string?>(option, valueName, meaning, required);
}

internal static class CommonOptions
{
    public static Option<string?> Store { get; } = new("--store")
    {
        Description =
            "A SQLite file, or a postgres://, esdb:// or kurrentdb:// URL. The default is COMOMAB_STORE, or else comomab.db.",
        HelpName = "STORE",
        Recursive = true,
    };

    public static Option<bool> Json { get; } = new("--json")
    {
        Description = "Print one JSON object in place of tables.",
        Recursive = true,
    };
}

internal sealed class HelpWithExamples(HelpAction help) : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        help.Invoke(parseResult);
        var output = parseResult.InvocationConfiguration.Output;
        output.WriteLine("Examples:");
        foreach (var example in (parseResult.CommandResult.Command as ToolCommand)?.Examples
            ?? ["example wireless", "run wireless.json --rounds 100000", "run --help"])
        {
            output.WriteLine($"  comomab {example}");
        }

        return ExitCode.Done;
    }
}
