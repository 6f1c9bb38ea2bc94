using System.CommandLine;
using System.Text;
using ComoMab.Reports;

namespace ComoMab.Cli;

internal sealed class ReportCommand : ToolCommand
{
    private readonly Argument<string> _run;
    private readonly Option<string> _out;

    public ReportCommand()
        : base("report", "Draws a stored run as an HTML page that works offline.", "report quick --out quick.html")
    {
        _run = AddRun();
        _out = AddOption<string>("--out", "FILE", "The page to write.", required: true);
    }

    /// <summary>
    /// A page needs learned fronts, whose search cannot be stopped, so an interrupt leaves it behind.
    /// </summary>
    public static async Task WriteAsync(Invocation call, OutputFile file, Func<string> page)
    {
        await file.Stream.WriteAsync(Encoding.UTF8.GetBytes(await call.Interruptibly(page)), call.Cancellation);
        file.Commit();
    }

    public override async Task<int> RunAsync(Invocation call)
    {
        using var file = new OutputFile(call.Get(_out));
        var course = await call.Runs.CourseAsync(call.Get(_run), call.Cancellation).UnwrapAsync();
        await WriteAsync(call, file, () => HtmlReport.Of(course));
        call.Terminal.Notice($"Wrote {call.Get(_out)}.");
        return call.WantsJson ? call.Print(course.Summary) : ExitCode.Done;
    }
}
