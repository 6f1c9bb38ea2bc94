using System.IO.Compression;
using System.Text;
using ComoMab.App;

namespace ComoMab.Cli.Tests;

/// <summary>
/// Histories that were stored in a released format. They must verify for good, so a failure here means that a change
/// broke users' runs: undo it, or add a version beside the old one. Never record a fixture afresh.
/// </summary>
public sealed class FixtureTests : IDisposable
{
    private const string Bayes = "../como-bayes-1";

    private static readonly string s_folder = Path.Combine(Folders.Repository, "tests", "fixtures", "format-1");

    private readonly Rig _rig = new();

    public static TheoryData<string> Histories =>
    [
        .. new[] { ".", Bayes, "../format-2" }.SelectMany(folder => Directory.GetFiles(Path.Combine(s_folder, folder), "*.jsonl*"))
            .Select(file => Path.GetRelativePath(s_folder, file)),
    ];

    public void Dispose() => _rig.Dispose();

    [Theory]
    [MemberData(nameof(Histories))]
    public async Task A_history_verifies_and_is_written_today_as_it_was_then(string name)
    {
        await using var file = File.OpenRead(Path.Combine(s_folder, name));
        var isPacked = Path.GetExtension(name) == ".gz";
        using var text = new StreamReader(isPacked ? new GZipStream(file, CompressionMode.Decompress) : file);
        var export = await text.ReadToEndAsync();
        var lines = Forgery.Lines(export);

        var verified = await _rig.JsonAsync("verify", _rig.Files.Write("history.jsonl", export));
        Assert.Equal((Forgery.HashOf(lines[^1]), "true"), (verified.Text("head"), verified.Text("decisionsChecked")));

        var (reader, writer, state) = (new EventReader(), new EventWriter(), RunState.Initial);
        foreach (var (position, body) in lines.Select(Forgery.BodyOf).Index())
        {
            var happened = reader.Read(Encoding.UTF8.GetBytes(body), position, state.View?.Setup);
            state = Decider.Default.Evolve(state, happened);
            Assert.Equal(body, Encoding.UTF8.GetString(writer.Write(position, happened, state.View!.Setup)));
        }
    }

    [Fact]
    public void Every_policy_has_a_history_for_every_action_kind() => Assert.All(
        Sketch.Policies.SelectMany(
            policy => "list choose assign path".Split(' ').Select(kind => $"{kind}-{policy}.jsonl")),
        name => Assert.True(File.Exists(Path.Combine(s_folder, name)) || File.Exists(Path.Combine(s_folder, Bayes, name)), name));

    [Fact]
    public async Task A_SQLite_store_opens_whole_and_goes_on()
    {
        File.Copy(Path.Combine(s_folder, "store.db"), _rig.Store);

        foreach (var run in new[] { "live", "wireless" })
        {
            Assert.Equal(
                await File.ReadAllTextAsync(Path.Combine(s_folder, $"{run}.jsonl")),
                (await _rig.CallAsync("export", run)).Output);
            Assert.Equal(
                (await _rig.JsonAsync("replay", run, "--no-snapshots")).Output,
                (await _rig.JsonAsync("replay", run)).Output);
        }

        var decided = await _rig.JsonAsync("decide", "live");
        Assert.Equal(decided.Text("hash"), (await _rig.JsonAsync("verify", "live")).Text("head"));
    }

    [SkippableTheory]
    [InlineData("DOTNET_EnableHWIntrinsic=0")]
    [InlineData("DOTNET_EnableAVX512=0 DOTNET_EnableAVX512F=0 LC_ALL=de_DE.UTF-8")]
    [InlineData("DOTNET_EnableAVX2=0 LC_ALL=fa_IR.UTF-8")]
    public async Task Another_machine_gives_the_same_head(string settings)
    {
        foreach (var (policy, scenario) in new[] { ("como-ucb", "wireless"), ("como-ts", "routing"), ("como-bayes", "models") })
        {
            var file = Path.Combine(Path.GetDirectoryName(Rig.Wireless)!, $"{scenario}.json");
            var here = await _rig.JsonAsync("run", file, "--id", policy, "--policy", policy, "--rounds", "2000");

            var verified = (await _rig.ShellAsync($"env {settings} comomab verify {policy} --json")).Done();
            var there = await _rig.ShellAsync(
                $"env {settings} comomab run '{file}' --id {policy} --policy {policy} --rounds 2000 --json --store :memory:");

            Assert.Equal((here.Text("head"), here.Output), (verified.Text("head"), there.Output));
        }
    }

    [Theory]
    [InlineData("de-DE")]
    [InlineData("fa-IR")]
    [InlineData("tr-TR")]
    public async Task The_library_writes_and_reads_the_same_bytes_in_any_culture(string culture)
    {
        System.Globalization.CultureInfo.CurrentCulture = new System.Globalization.CultureInfo(culture);

        await A_history_verifies_and_is_written_today_as_it_was_then("live.jsonl");
        await A_history_verifies_and_is_written_today_as_it_was_then("list-como-ts.jsonl");
    }
}
