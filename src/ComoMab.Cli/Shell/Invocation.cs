using System.CommandLine;
using System.Globalization;
using System.Numerics;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace ComoMab.Cli;

/// <summary>
/// One call of a command: its arguments, its terminal, and the store, which opens when it is first needed.
/// </summary>
internal sealed class Invocation(ParseResult parsed, Terminal terminal, CancellationToken cancellation)
    : IAsyncDisposable
{
    private RunService? _runs;

    public Terminal Terminal => terminal;

    public CancellationToken Cancellation => cancellation;

    public bool WantsJson => parsed.GetValue(CommonOptions.Json);

    /// <summary>The command's own options as they were given. The store is not among them, since its address may hold a password.</summary>
    public IEnumerable<string> OptionWords => parsed.CommandResult.Children.OfType<System.CommandLine.Parsing.OptionResult>()
        .Where(given => !given.Implicit && given.Option != CommonOptions.Store)
        .SelectMany(given => given.Tokens.Count == 0 ? [given.Option.Name]
            : given.Tokens.SelectMany(token => new[] { given.Option.Name, token.Value }));

    public RunService Runs => _runs ??= new RunService(StoreAddress.Open(
        parsed.GetValue(CommonOptions.Store)
            ?? (terminal.Variable("COMOMAB_STORE") is { Length: > 0 } set ? set : "comomab.db")));

    public T Get<T>(Argument<T> argument) => parsed.GetValue(argument)!;

    public T Get<T>(Option<T> option) => parsed.GetValue(option)!;

    /// <summary>A whole number, which may be written as 1e6; null if the option is absent.</summary>
    public T? Whole<T>(Option<string?> option, T least)
        where T : struct, IBinaryInteger<T>, IMinMaxValue<T> => Get(option) is not { } text ? null
        : T.TryParse(
            text, NumberStyles.Integer | NumberStyles.AllowExponent, CultureInfo.InvariantCulture, out var value)
            && value >= least
            ? value
            : throw Refuse.Invalid(
                option.Name, $"{Refuse.Quote(text)} does not fit here.", $"Give a whole number from {least} to {T.MaxValue}.");

    public Scenario Scenario(Argument<string> file, Option<string?>? policy = null)
    {
        var scenario = ScenarioFile.Read(Get(file)).Unwrap();
        Notices(scenario.Notices);
        return policy is not null && Get(policy) is { } name ? scenario.WithPolicy(name) : scenario;
    }

    /// <summary>
    /// Whether an argument names a file and not a run. One that has the file's extension and is no run is a missing file.
    /// </summary>
    public async Task<bool> IsFileAsync(string source, string extension) => File.Exists(source) || !RunId.IsValid(source)
        || (source.EndsWith(extension, StringComparison.OrdinalIgnoreCase) && !await Runs.Store.HasRunAsync(source, cancellation));

    /// <summary>Reads a scenario to simulate, and warns if that would mostly learn the noise of its trace.</summary>
    public Task<Scenario> SimulatedAsync(Argument<string> file, Option<string?>? policy = null) => Interruptibly(() =>
    {
        var scenario = Scenario(file, policy);
        foreach (var warning in TraceNoise.WarningsOn(scenario))
        {
            terminal.Notice($"notice: {warning}");
        }

        return scenario;
    });

    /// <summary>Runs work that cannot look at the cancellation, and stops waiting for it at an interrupt.</summary>
    public Task<T> Interruptibly<T>(Func<T> work) => Task.Run(work, cancellation).WaitAsync(cancellation);

    /// <summary>Splits each at its first equals sign. The run says whether a value is a number.</summary>
    public IReadOnlyDictionary<string, ContextValue> Context(Option<string[]> option) => Get(option)
        .Select(text => text.Split('=', 2) is [var name, var value]
            ? KeyValuePair.Create(name.Trim(), ContextValue.FromString(value))
            : throw Refuse.Invalid(option.Name, $"{Refuse.Quote(text)} has no value.", "Write NAME=VALUE."))
        .ToNameMap();

    public async Task<RunView> ReadRunAsync(Argument<string> run) =>
        (await Runs.SendAsync(new ReadRun(Get(run)), cancellation).UnwrapAsync()).Run;

    public LiveRun Live(Argument<string> run) => Runs.Live(Get(run));

    /// <summary>Prints an answer as JSON or for people, whichever was asked for.</summary>
    /// <returns>The exit code of a command that is done.</returns>
    public int Print<T>(T answer, Func<JsonTypeInfo<T>> json, Action<Page, T> show)
    {
        if (WantsJson)
        {
            JsonSerializer.Serialize(terminal.Output, answer, json());
            terminal.Output.Write("\n"u8);
        }
        else
        {
            show(new Page(terminal), answer);
        }

        return ExitCode.Done;
    }

    public int Print(RunSummary summary)
    {
        NoticeUnused(summary.UnusedArms);
        return Print(summary, () => AnswerJson.Default.RunSummary, SummaryView.Show);
    }

    public int Print(Receipt receipt)
    {
        terminal.Stored = $"The write was stored, at position {receipt.Position}.";
        return receipt is BatchReceipt batch
            ? Print(batch, () => AnswerJson.Default.BatchReceipt, LiveViews.Show)
            : Print(receipt, () => AnswerJson.Default.Receipt, LiveViews.Show);
    }

    public void Notices(IEnumerable<string> sentences)
    {
        foreach (var sentence in sentences)
        {
            terminal.Notice($"notice: {sentence}");
        }
    }

    public void NoticeUnused(IReadOnlyList<string> arms)
    {
        if (arms.Count > 0)
        {
            terminal.Notice($"notice: In no action, and so never played: {Refuse.Some(arms)}.");
        }
    }

    public ValueTask DisposeAsync() => _runs?.DisposeAsync() ?? default;
}
