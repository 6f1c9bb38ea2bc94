using System.Text;
using Spectre.Console;

namespace ComoMab.Cli;

/// <summary>The world of a command: results go to the output, and progress and notices to the error stream.</summary>
internal sealed class Terminal(Stream output, TextWriter error, Func<string, string?> variable)
{
    /// <summary>Off a screen, no table is wrapped, so that tools can read it by lines.</summary>
    private const int UnwrappedWidth = 100_000;

    private TextWriter? _out;

    public Stream Output => output;

    public TextWriter Out => _out ??= new StreamWriter(output, new UTF8Encoding(false), leaveOpen: true);

    public TextWriter Error => error;

    /// <summary>Whether the output is this process's own.</summary>
    public bool OutputIsStandard { get; init; }

    public bool OutputIsScreen { get; init; }

    public bool ErrorIsScreen { get; init; }

    /// <summary>What a person types in answer to the error stream; null if nobody is there.</summary>
    public TextReader? Keyboard { get; init; }

    /// <summary>What the command has stored, to be said if its answer then cannot be written; null for nothing.</summary>
    public string? Stored { get; set; }

    public string? Variable(string name) => variable(name);

    public void Notice(string line) => error.WriteLine(Refuse.Printable(line));

    public void Flush()
    {
        _out?.Flush();
        output.Flush();
    }

    public IAnsiConsole TableConsole()
    {
        var console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(Out),
            Ansi = AnsiSupport.No,
            ColorSystem = ColorSystemSupport.NoColors,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        });
        console.Profile.Width = OutputIsScreen && Console.WindowWidth > 20 ? Console.WindowWidth : UnwrappedWidth;
        console.Profile.Capabilities.Unicode = true;
        return console;
    }

    /// <summary>
    /// Runs work that reports how much of a total it has done, under a progress bar if there is a screen.
    /// </summary>
    public Task<T> WithProgressAsync<T>(string label, double total, Func<IProgress<long>?, Task<T>> work) =>
        ErrorIsScreen ? WithBarAsync(label, total, work) : work(null);

    private Task<T> WithBarAsync<T>(string label, double total, Func<IProgress<long>?, Task<T>> work) =>
        AnsiConsole.Create(
            new AnsiConsoleSettings { Out = new AnsiConsoleOutput(error), Interactive = InteractionSupport.Yes })
            .Progress().AutoClear(true)
            .Columns(
                new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn())
            .StartAsync(bars => work(new Bar(bars.AddTask(Markup.Escape(Refuse.Printable(label)), maxValue: total))));

    private sealed class Bar(ProgressTask task) : IProgress<long>
    {
        public void Report(long value) => task.Value = value;
    }
}
