using System.IO.Compression;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using ComoMab.Cli;

namespace ComoMab.Stores.Tests;

/// <summary>
/// Repeats today, on the stores that release 0.1.0 wrote, the commands and requests that it answered there. Old simulations
/// go on under their own rules, and an old live run upgrades itself at its first write.
/// </summary>
public sealed class ReleaseTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public Task Its_SQLite_store_verifies_gives_the_same_answers_and_goes_on() => RepeatCommandsAsync(SqliteCopy(), "sqlite");

    [SkippableFact]
    public async Task Its_PostgreSQL_store_verifies_gives_the_same_answers_and_goes_on()
    {
        using var database = new TestDatabase();
        using var dump = new StreamReader(new GZipStream(File.OpenRead(Released.PathOf("postgres.sql.gz")), CompressionMode.Decompress));
        database.Run(await dump.ReadToEndAsync());
        await RepeatCommandsAsync(database.Url, "postgres");
    }

    [Fact]
    public void Its_commands_keep_their_flags()
    {
        var root = Cli.Tool.Root();
        foreach (var words in File.ReadLines(Released.PathOf("flags.txt")).Select(line => line.Split(' ')))
        {
            var command = Assert.Single(root.Subcommands, each => each.Name == words[0]);
            Assert.Empty(words[1..].Except(command.Options.Concat(root.Options).Select(option => option.Name)));
            Assert.Empty(command.Options.Where(option => option.Required).Select(option => option.Name).Except(words));
        }
    }

    [Fact]
    public async Task Its_routes_are_described_and_give_the_same_answers()
    {
        using var server = new ServerProcess(SqliteCopy());
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        http.BaseAddress = await server.Address.WaitAsync(TimeSpan.FromMinutes(2));
        var breaks = new List<string>();
        var isUpgraded = false;
        foreach (var line in Released.Lines("requests.jsonl"))
        {
            var words = ((string)line["request"]!).Split(' ');
            using var request = new HttpRequestMessage(new HttpMethod(words[0]), words[1]);
            request.Content = new StringContent(line["body"]?.ToJsonString() ?? "");
            using var reply = await http.SendAsync(request);
            var text = await reply.Content.ReadAsStringAsync();
            Assert.True((int)line["status"]! == (int)reply.StatusCode, $"{line["request"]} gave {reply.StatusCode}: {text}");
            isUpgraded |= words is ["POST", "/runs/shop/decisions"];
            breaks.AddRange(Released.Breaks(line["answer"], JsonNode.Parse(text), (string)line["request"]!, isUpgraded));
        }

        var document = JsonNode.Parse(await http.GetStringAsync(new Uri("openapi/v1.json", UriKind.Relative)))!;
        breaks.AddRange(Operations(Released.Lines("openapi.json").Single()).Except(Operations(document)).Select(gone => $"{gone} is gone"));
        Assert.True(breaks.Count == 0, string.Join('\n', breaks.Take(30)));
    }

    [Theory]
    [InlineData("""{"rounds":3,"arms":[{"count":1,"mean":[0.2]}],"more":1}""", 0)]
    [InlineData("""{"rounds":4,"arms":[{"count":1,"mean":[0.5]}]}""", 1)]
    [InlineData("""{"rounds":3,"arms":[{"mean":["0.5"]}]}""", 2)]
    [InlineData("""{"rounds":3,"arms":[]}""", 1)]
    [InlineData("""{"rounds":3,"pending":2,"arms":[{"count":3,"mean":[0.2]}]}""", 0)]
    [InlineData("""{"rounds":3,"pending":2,"arms":[{"count":4,"mean":[0.2]}]}""", 1)]
    public void Only_new_fields_and_corrected_estimates_pass(string now, int breaks) => Assert.Equal(
        breaks,
        Released.Breaks(JsonNode.Parse("""{"rounds":3,"arms":[{"count":1,"mean":[0.5]}]}"""), JsonNode.Parse(now), "replay shop").Count());

    [Theory]
    [InlineData(0.5, 0)]
    [InlineData(0.4, 1)]
    public void A_simulated_front_must_keep_its_raw_means(double observed, int breaks) => Assert.Equal(
        breaks,
        Released.Breaks(
            JsonNode.Parse("""{"learnedFront":[{"arms":["a"],"value":[0.5]}]}"""),
            JsonSerializer.SerializeToNode(
                new { learnedFront = new[] { new { arms = new[] { "a" }, value = new[] { 0.4 }, observed = new[] { observed } } } }),
            "replay paper").Count());

    /// <summary>Each operation's path, method and ID, alone and with each of its parameters and statuses.</summary>
    private static IEnumerable<string> Operations(JsonNode document) =>
        from path in document["paths"]!.AsObject()
        from method in path.Value!.AsObject()
        from part in (method.Value!["parameters"]?.AsArray() ?? []).Select(parameter => (string)parameter!["name"]!)
            .Concat(method.Value["responses"]!.AsObject().Select(response => response.Key))
        select $"{method.Key} {path.Key} {method.Value["operationId"]} {part}";

    private string SqliteCopy()
    {
        File.Copy(Released.PathOf("store.db"), _scratch.PathOf("store.db"));
        return _scratch.PathOf("store.db");
    }

    private async Task RepeatCommandsAsync(string store, string kind)
    {
        foreach (var (name, text) in Released.Setup["files"]!.AsObject())
        {
            _scratch.Write(name, (string)text!);
        }

        foreach (var (run, head) in Released.Setup["heads"]![kind]!.AsObject())
        {
            Assert.Equal((string?)head, (string?)(await AnswerAsync(store, $"verify {run}"))["head"]);
        }

        var breaks = new List<string>();
        var upgraded = new HashSet<string>();
        foreach (var line in Released.Lines("commands.jsonl"))
        {
            var command = (string)line["command"]!;
            if (command.Split(' ') is ["observe", var written and not "fresh", ..])
            {
                upgraded.Add(written);
            }

            var isUpgraded = command == "runs" ? upgraded.Count > 0 : command.Split(' ').Any(upgraded.Contains);
            breaks.AddRange(Released.Breaks(line["answer"], await AnswerAsync(store, command), command, isUpgraded));
        }

        Assert.True(breaks.Count == 0, string.Join('\n', breaks.Take(30)));
    }

    private async Task<JsonNode> AnswerAsync(string store, string command)
    {
        var words = command.Split(' ').Select(word => Path.HasExtension(word) || word == "again" ? _scratch.PathOf(word) : word);
        using var output = new MemoryStream();
        using var error = new StringWriter();
        var code = await Cli.Tool.RunAsync([.. words, "--json", "--store", store], new Terminal(output, error, _ => null), default);
        Assert.True(code == 0, $"{command} gave exit {code}: {error}{Encoding.UTF8.GetString(output.ToArray())}");
        return JsonNode.Parse(output.ToArray())!;
    }
}
