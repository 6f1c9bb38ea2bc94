using System.Net.Http.Json;
using System.Text.RegularExpressions;
using ComoMab.Stores.Sqlite;
using static ComoMab.Stores.Tests.Histories;

namespace ComoMab.Stores.Tests;

public sealed class BackupTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [SkippableFact]
    public async Task The_manuals_steps_back_up_twice_under_a_server_and_restore_after_it_is_killed()
    {
        Programs.Find("sqlite3");
        var store = _scratch.PathOf("comomab.db");
        await ToolProcess.JsonAsync(store, "start", Path.Combine(Folders.Repository, "examples/scenarios/wireless.json"), "--id", "shop");
        using (var server = new ServerProcess(store))
        {
            using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = await server.Address };
            for (var round = 1; round <= 30; round++)
            {
                (await http.PostAsJsonAsync("runs/shop/decisions", new { })).EnsureSuccessStatusCode();
                if (round is 10 or 20)
                {
                    await FollowAsync("Back up");
                }
            }
        }

        Assert.True(new FileInfo(store + "-wal").Length > 0);
        await FollowAsync("Restore");
        Assert.Equal(20, (await ToolProcess.JsonAsync(store, "verify", "shop")).GetProperty("rounds").GetInt32());
    }

    [Fact]
    public async Task A_deleted_run_leaves_no_byte_in_the_files_of_a_store_that_is_open()
    {
        await using var store = new SqliteStore(_scratch.PathOf("comomab.db"));
        var (secret, kept) = (Blocks(200, padding: 700, mark: "secret"), Blocks(200, mark: "kept"));
        for (var at = 0; at < secret.Count; at += 10)
        {
            await store.Append("a", secret[at..(at + 10)]);
            await store.Append("b", kept[at..(at + 10)]);
            await store.SaveSnapshotAsync("a", SnapshotAt(at, data: secret[at].Bodies[..(2000 - at)].ToArray()), default);
        }

        // Another process looks, since closing a handle in this one would drop SQLite's locks.
        Assert.Equal(0, (await ToolProcess.ShellAsync(_scratch.Folder, "grep -q secret comomab.db*")).Code);
        Assert.True(await store.DeleteAsync("a", secret[^1].Head, default));
        Assert.Equal(1, (await ToolProcess.ShellAsync(_scratch.Folder, "grep -q secret comomab.db*")).Code);
        await store.AssertHolds("b", kept);
    }

    private async Task FollowAsync(string step)
    {
        var manual = await File.ReadAllTextAsync(Path.Combine(Folders.Repository, "docs/operation.md"));
        var script = Regex.Match(manual, $"^# {step}.*?(?=^```)", RegexOptions.Multiline | RegexOptions.Singleline);
        var (code, output) = await ToolProcess.ShellAsync(_scratch.Folder, script.Value);
        Assert.True(script.Success && code == 0, output);
    }
}
