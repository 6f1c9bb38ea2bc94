using System.CommandLine;
using System.Text.Json.Serialization;
using ComoMab.Server;

namespace ComoMab.Cli;

internal sealed class KeysCommand : ToolCommand
{
    private readonly Argument<string> _action, _file;
    private readonly Option<string?> _name, _role, _prefix;

    public KeysCommand()
        : base(
            "keys",
            "Adds, lists or removes the keys that a server takes.",
            "keys add keys.json --name checkout --role decide --prefix shop-",
            "keys list keys.json",
            "keys remove keys.json --name checkout")
    {
        _action = AddArgument<string>("add|list|remove", "What to do. Adding prints the new key, once: the file holds only its hash.");
        _file = AddArgument<string>("FILE", "The file for \"serve --keys\".");
        _name = AddOption<string?>("--name", "NAME", "The key's name, which is recorded with the changes that it makes.");
        _role = AddOption<string?>("--role", "read|decide|admin", "Whether it reads; also decides and reports; or may do everything.");
        _prefix = AddOption<string?>("--prefix", "PREFIX", "What the IDs of its runs begin with. The default is all runs.");
    }

    public override Task<int> RunAsync(Invocation call)
    {
        var file = call.Get(_file);
        var name = call.Get(_name);
        var role = call.Get(_role);
        var prefix = call.Get(_prefix);
        switch (call.Get(_action))
        {
            case "add" when name is not null && role is not null:
                var added = new NewKey(KeyFile.Add(file, name, role, prefix ?? ""));
                return Task.FromResult(call.Print(added, () => KeysJson.Default.NewKey, (page, _) => page.Line(added.Key)));
            case "remove" when name is not null && (role ?? prefix) is null:
                KeyFile.Remove(file, name);
                return Task.FromResult(List(call, file));
            case "list" when (name ?? role ?? prefix) is null:
                return Task.FromResult(List(call, file));
            default:
                throw Refuse.Invalid(
                    "comomab keys",
                    "The arguments do not make one action.",
                    "Write \"add FILE --name N --role R [--prefix P]\", \"list FILE\" or \"remove FILE --name N\".");
        }
    }

    private static int List(Invocation call, string file) => call.Print(
        new KeyList([.. KeyFile.Read(file).Select(key => new ListedKey(key.Name!, AccessKey.NameOf(key.Role), key.Prefix))]),
        () => KeysJson.Default.KeyList,
        (page, list) => page.Table(null, ["name", "role", "prefix"], list.Keys.Select(key => new[] { key.Name, key.Role, key.Prefix })));
}

internal sealed record NewKey(string Key);

internal sealed record ListedKey(string Name, string Role, string Prefix);

internal sealed record KeyList(IReadOnlyList<ListedKey> Keys);

[JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase)]
[JsonSerializable(typeof(NewKey))]
[JsonSerializable(typeof(KeyList))]
internal sealed partial class KeysJson : JsonSerializerContext;
