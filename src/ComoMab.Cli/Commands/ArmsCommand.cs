using System.CommandLine;

namespace ComoMab.Cli;

internal sealed class ArmsCommand : ToolCommand
{
    private readonly Argument<string> _run;
    private readonly Option<string?> _sheet, _name, _add, _update, _key;
    private readonly Option<string[]> _disable, _enable;

    public ArmsCommand()
        : base(
            "arms",
            "Adds, updates, disables or enables the arms of a live run.",
            "arms site --disable channel=c3",
            "arms site --add new-arms.csv")
    {
        _run = AddRun();
        _add = AddOption<string?>("--add", "FILE", "New arms, as a table or JSON.");
        _update = AddOption<string?>("--update", "FILE", "Known arms with new values of some columns. Their other columns stay.");
        _sheet = AddOption<string?>("--sheet", "NAME", "The sheet of those files, if they are workbooks. By default, the first that fits.");
        _name = AddOption<string?>("--name", "COLUMN", "Their column with the arms' names. The default is name.");
        _disable = AddArms("--disable", "Arms to stop using");
        _enable = AddArms("--enable", "Arms to use again");
        _key = AddChangeKey();
    }

    public override async Task<int> RunAsync(Invocation call)
    {
        var change = new ChangeArms
        {
            Add = await ReadAsync(call, _add),
            Update = await ReadAsync(call, _update),
            Disable = call.Get(_disable),
            Enable = call.Get(_enable),
            Key = call.Get(_key),
        };
        var receipt = await call.Live(_run).ChangeArmsAsync(change, call.Cancellation).UnwrapAsync();
        if (change.Add.Count + change.Update.Count > 0)
        {
            var unused = (await call.ReadRunAsync(_run)).EnabledArms.Problem.UnusedArms;
            call.NoticeUnused([.. change.Add.Concat(change.Update).Select(arm => arm.Name).Intersect(unused)]);
        }

        call.Notices(change.Notices);
        return call.Print(receipt);
    }

    private async Task<IReadOnlyList<Arm>> ReadAsync(Invocation call, Option<string?> option)
    {
        if (call.Get(option) is not { } file)
        {
            return [];
        }

        var scenario = (await call.ReadRunAsync(_run)).Scenario;
        var notices = new List<string>();
        var table = new TableFile(file, notices) { Sheets = call.Get(_sheet) is { } sheet ? [sheet] : [] };
        var arms = ScenarioArms.ReadFile(table, scenario, [call.Get(_name) ?? "name"], skip: []);
        call.Notices(notices);
        return arms;
    }
}
