using System.CommandLine;
using System.Text.Json.Serialization;

namespace ComoMab.Cli;

internal sealed class ExampleCommand : ToolCommand
{
    private readonly Argument<string?> _name;
    private readonly Option<string?> _out;

    public ExampleCommand()
        : base(
            "example",
            "Lists the built-in examples, or writes one out with its data.",
            "example",
            "example wireless --out demo")
    {
        _name = AddArgument<string?>("NAME", "The example to write.", ArgumentArity.ZeroOrOne);
        _out = AddOption<string?>("--out", "DIR", "The folder to write to. The default is the current one.");
    }

    public override Task<int> RunAsync(Invocation call) => Task.FromResult(call.Get(_name) is { } name
        ? call.Print(
            new WrittenExample(BuiltInExamples.Write(name, call.Get(_out) ?? "")),
            () => ExampleJson.Default.WrittenExample,
            (page, written) => page.Line($"Wrote {string.Join(", ", written.Files)}"))
        : call.Print(
            new ExampleList(
                [.. BuiltInExamples.All.Select(example => new NamedExample(example.Name, example.Description))]),
            () => ExampleJson.Default.ExampleList,
            (page, list) =>
                page.Facts([.. list.Examples.Select(example => (example.Name, (string?)example.Description))])));
}

internal sealed record WrittenExample(IReadOnlyList<string> Files);

internal sealed record NamedExample(string Name, string Description);

internal sealed record ExampleList(IReadOnlyList<NamedExample> Examples);

[JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase)]
[JsonSerializable(typeof(WrittenExample))]
[JsonSerializable(typeof(ExampleList))]
internal sealed partial class ExampleJson : JsonSerializerContext;
