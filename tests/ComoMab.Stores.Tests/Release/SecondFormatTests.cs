using System.IO.Compression;
using System.Text;
using System.Text.Json.Nodes;
using ComoMab.Cli;

namespace ComoMab.Stores.Tests;

/// <summary>Stores that hold live runs of event format 2 and of the first <c>como-bayes</c>, with their snapshots.</summary>
public sealed class SecondFormatTests : IDisposable
{
    private static readonly string s_folder = Path.Combine(Folders.Repository, "tests", "fixtures", "format-2");

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task A_SQLite_store_opens_whole_and_goes_on()
    {
        await using (var copy = File.Create(_scratch.PathOf("store.db")))
        {
            await using var packed = Unpacked("store.db.gz");
            await packed.CopyToAsync(copy);
        }

        await GoOnAsync(_scratch.PathOf("store.db"), "sqlite");
    }

    [SkippableFact]
    public async Task A_PostgreSQL_store_opens_whole_and_goes_on()
    {
        using var database = new TestDatabase();
        using var dump = new StreamReader(Unpacked("postgres.sql.gz"));
        database.Run(await dump.ReadToEndAsync());
        await GoOnAsync(database.Url, "postgres");
    }

    private static GZipStream Unpacked(string name) => new(File.OpenRead(Path.Combine(s_folder, name)), CompressionMode.Decompress);

    private static async Task GoOnAsync(string store, string kind)
    {
        var heads = JsonNode.Parse(await File.ReadAllTextAsync(Path.Combine(s_folder, "heads.json")))![kind]!;
        foreach (var (run, head) in heads.AsObject())
        {
            Assert.Equal((string?)head, (string?)(await AnswerAsync(store, $"verify {run}"))["head"]);
            Assert.Equal(
                (await AnswerAsync(store, $"replay {run} --no-snapshots")).ToJsonString(),
                (await AnswerAsync(store, $"replay {run}")).ToJsonString());
        }

        foreach (var run in new[] { "catalogue", "plain" })
        {
            var decided = await AnswerAsync(store, $"decide {run}");
            var reported = await AnswerAsync(store, $"observe {run} --round {decided["round"]} {decided["arms"]![0]}=1,2");
            var verified = await AnswerAsync(store, $"verify {run} --head {heads[run]}");
            Assert.Equal(((string?)reported["hash"], true), ((string?)verified["head"], (bool)verified["decisionsChecked"]!));
        }
    }

    private static async Task<JsonNode> AnswerAsync(string store, string command)
    {
        using var output = new MemoryStream();
        using var error = new StringWriter();
        var terminal = new Terminal(output, error, _ => null);
        var code = await Cli.Tool.RunAsync([.. command.Split(' '), "--json", "--store", store], terminal, default);
        Assert.True(code == 0, $"{command} gave exit {code}: {error}{Encoding.UTF8.GetString(output.ToArray())}");
        return JsonNode.Parse(output.ToArray())!;
    }
}
