using System.CommandLine;

namespace ComoMab.Cli;

internal sealed class PreferCommand : ToolCommand
{
    private readonly Argument<string> _run, _file;
    private readonly Option<string?> _key, _ifMatch;

    public PreferCommand()
        : base("prefer", "Replaces the preference of a live run.", "prefer site preference.json")
    {
        _run = AddRun();
        _file = AddArgument<string>(
            "FILE", "JSON as under \"prefer\" in a scenario: weights, armAtLeast, armAtMost, meanAtLeast, meanAtMost. {} clears it.");
        _key = AddChangeKey();
        _ifMatch = AddIfMatch();
    }

    public override async Task<int> RunAsync(Invocation call)
    {
        using var document = ScenarioJson.ParseFile(call.Get(_file));
        var preference = SettingsJson.ReadPreference(new JsonInput(document.RootElement, Refuse.Printable(call.Get(_file))));
        var change = new ChangePreference { Preference = preference, Key = call.Get(_key), IfMatch = call.Whole(_ifMatch, 0L) };
        return call.Print(await call.Live(_run).PreferAsync(change, call.Cancellation).UnwrapAsync());
    }
}
