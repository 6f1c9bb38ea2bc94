using System.Net.Security;

namespace ComoMab.Server.Tests;

/// <summary>Named keys, their roles and their prefixes, and HTTPS.</summary>
public sealed class KeyTests : IDisposable
{
    /// <summary>The least role for each operation, stated apart from the routes. One that is missing here fails the test.</summary>
    private static readonly Dictionary<string, string> s_rules = new()
    {
        ["GET /"] = "anyone",
        ["GET /healthz"] = "anyone",
        ["GET /metrics"] = "read",
        ["GET /openapi/v1.json"] = "read",
        ["GET /runs"] = "read",
        ["GET /runs/{id}"] = "read",
        ["GET /runs/{id}/decisions/{round}"] = "read",
        ["GET /runs/{id}/evaluation"] = "read",
        ["GET /runs/{id}/events"] = "read",
        ["GET /runs/{id}/arms"] = "read",
        ["GET /runs/{id}/preview"] = "read",
        ["GET /runs/{id}/impact"] = "read",
        ["GET /runs/{id}/overview"] = "read",
        ["GET /runs/{id}/recommendation"] = "read",
        ["POST /runs/{id}/decisions"] = "decide",
        ["POST /runs/{id}/observations"] = "decide",
        ["POST /runs/{id}/decision-lists"] = "decide",
        ["POST /runs/{id}/observation-lists"] = "decide",
        ["DELETE /runs/{id}/decisions/{round}"] = "decide",
        ["POST /runs"] = "admin",
        ["PATCH /runs/{id}"] = "admin",
        ["DELETE /runs/{id}"] = "admin",
        ["POST /runs/{id}/close"] = "admin",
        ["POST /runs/{id}/arms"] = "admin",
        ["PUT /runs/{id}/preference"] = "admin",
    };

    private static readonly string[] s_ladder = ["anyone", "read", "decide", "admin"];

    private readonly Scratch _scratch = new();

    private string KeysPath => _scratch.PathOf("keys.json");

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("anyone", "")]
    [InlineData("read", "")]
    [InlineData("read", "r")]
    [InlineData("read", "other")]
    [InlineData("decide", "")]
    [InlineData("decide", "r")]
    [InlineData("decide", "R")]
    [InlineData("admin", "")]
    [InlineData("admin", "r")]
    [InlineData("admin", "r-")]
    public async Task Every_route_serves_exactly_the_roles_and_prefixes_that_it_should(string role, string prefix)
    {
        var key = KeyFile.Add(KeysPath, "tried", role == "anyone" ? "admin" : role, prefix);
        await using var server = await StartAsync();
        await server.Api.StartAsync();
        await server.Api.DecideNorthAsync("k");
        using var caller = new ApiClient(server.Api.Url) { Key = role == "anyone" ? AccessKey.HashOf(key) : key };
        (await server.Api.SendAsync("POST /runs/r/observations", """{ "round": 1, "rewards": { "a": [1, 50] } }""")).Ok();
        Assert.Equal(s_rules.Keys.Order(), (await DescriptionTests.OperationsAsync(server.Api)).Order());

        foreach (var (operation, body) in DescriptionTests.Calls)
        {
            var (head, request) = (await server.Api.HeadAsync(), DescriptionTests.RequestOf(operation));
            var sent = body?.Replace("\"id\": \"s\"", "\"id\": \"r2\"");
            var namesRun = operation.Contains("{id}") || operation == "POST /runs";
            var isAllowed =
                Array.IndexOf(s_ladder, role) >= Array.IndexOf(s_ladder, s_rules[operation]) && (!namesRun || prefix is "" or "r");
            var reply = await caller.SendAsync(request, sent);
            if (isAllowed)
            {
                reply.Ok();
                continue;
            }

            reply.IsProblem(role == "anyone" ? 401 : 403, role == "anyone" ? "unauthorized" : "forbidden");
            Assert.Equal(head, await server.Api.HeadAsync());
            if (request.StartsWith("GET", StringComparison.Ordinal))
            {
                Assert.Equal(reply.Status, (await caller.SendAsync("HEAD" + request[3..])).Status);
            }

            // The next calls build on this one.
            (await server.Api.SendAsync(request, sent)).Ok();
        }
    }

    [Fact]
    public async Task A_prefix_bounds_the_list_and_the_metrics_and_hides_whether_other_runs_exist()
    {
        var key = KeyFile.Add(KeysPath, "shop", "admin", "shop-");
        await using var server = await StartAsync();
        await server.Api.StartAsync("shop-1");
        await server.Api.StartAsync("secret");
        await server.Api.SendAsync("POST /runs/secret/decisions");
        using var shop = new ApiClient(server.Api.Url) { Key = key };

        Assert.Equal(
            ["shop-1"], (await shop.SendAsync("GET /runs"))["runs"].EnumerateArray().Select(run => run.GetProperty("run").GetString()));
        var inheriting = ApiClient.StartOf("shop-2").Replace("\"seed\"", "\"from\": \"secret\", \"seed\"");
        (await shop.SendAsync("POST /runs", inheriting)).IsProblem(403, "forbidden", "secret");
        var metrics = await shop.SendAsync("GET /metrics");
        Assert.Contains("comomab_loaded_runs 1", metrics.Lines);
        Assert.Contains("comomab_pending_decisions 0", metrics.Lines);
        Assert.Contains("comomab_run_decisions_total{run=\"shop-1\"} 0", metrics.Lines);
        Assert.DoesNotMatch("secret|comomab_requests|process_", metrics.Text);
        Assert.Equal(
            (await shop.SendAsync("GET /runs/secret")).Text.Replace("secret", "nobody"), (await shop.SendAsync("GET /runs/nobody")).Text);
    }

    [Fact]
    public async Task Each_change_records_the_name_of_its_key()
    {
        var key = KeyFile.Add(KeysPath, "ops", "admin", "");
        await using var server = await StartAsync();
        await server.Api.StartAsync();
        (await server.Api.SendAsync("POST /runs/r/arms", """{ "add": ["e"] }""")).Ok();
        server.Api.Key = key;
        (await server.Api.SendAsync("POST /runs/r/arms", """{ "disable": "e" }""")).Ok();
        (await server.Api.SendAsync("PUT /runs/r/preference", """{ "weights": { "success": 1 } }""")).Ok();
        (await server.Api.SendAsync("PATCH /runs/r", """{ "policy": "como-kl" }""")).Ok();
        (await server.Api.SendAsync("POST /runs/r/close")).Ok();

        var events =
            (await server.Api.SendAsync("GET /runs/r/events?from=1")).Lines.Select(line => JsonElement.Parse(line).GetProperty("data"));
        Assert.Equal(
            [null, "ops", "ops", "ops", "ops"], events.Select(data => data.TryGetProperty("by", out var by) ? by.GetString() : null));
        Assert.True((await server.Runs.VerifyAsync("r").UnwrapAsync()).Ok);
    }

    [Fact]
    public async Task Keys_come_and_go_without_a_restart_and_a_broken_file_changes_nothing()
    {
        _scratch.Write("keys.json", """{"keys": []}""");
        await using var server = await TestServer.StartAsync(new ServerSettings { KeysFile = KeysPath });
        (await server.Api.SendAsync("GET /runs")).IsProblem(401, "unauthorized");

        server.Api.Key = KeyFile.Add(KeysPath, "new", "read", "");
        await UntilAsync(200);
        var sound = File.ReadAllText(KeysPath);
        Assert.DoesNotContain(server.Api.Key, sound);

        foreach (var broken in new[] { "{", "" })
        {
            File.WriteAllText(KeysPath, broken);
            await Task.Delay(300);
            (await server.Api.SendAsync("GET /runs")).Ok();
        }

        // Not even root can read a folder as a file.
        File.Delete(KeysPath);
        Directory.CreateDirectory(KeysPath);
        await UntilAsync(401);
        Directory.Delete(KeysPath);
        File.WriteAllText(KeysPath, sound);
        await UntilAsync(200);
        KeyFile.Remove(KeysPath, "new");
        await UntilAsync(401);

        Task UntilAsync(int status) => Waiting.UntilAsync(async () => (await server.Api.SendAsync("GET /runs")).Status == status);
    }

    [Theory]
    [InlineData("""{"keys": [{"name": "a", "role": "root", "sha256": "HASH"}]}""", "keys[0], role")]
    [InlineData("""{"keys": [{"name": "a", "role": "read", "prefx": "x", "sha256": "HASH"}]}""", "\"prefix\"")]
    [InlineData("""{"keys": [{"name": "a", "role": "read", "prefix": "shop*", "sha256": "HASH"}]}""", "wildcard")]
    [InlineData("""{"keys": [{"name": "a", "role": "read", "sha256": "hunter2"}]}""", "keys[0].sha256")]
    [InlineData("""{"keys":[{"name":"a","role":"read","sha256":"HASH"},{"name":"b","role":"admin","sha256":"HASH"}]}""", "one hash")]
    public async Task A_bad_file_stops_the_start_and_is_not_added_to(string text, string mentions)
    {
        _scratch.Write("keys.json", text = text.Replace("HASH", new string('a', 64)));
        var refused = await Assert.ThrowsAsync<RefusalException>(StartAsync);
        Assert.Contains(mentions, refused.Message);
        Assert.DoesNotContain("hunter2", refused.Message);
        Assert.Throws<RefusalException>(() => KeyFile.Add(KeysPath, "c", "read", ""));
        Assert.Equal([text], Directory.GetFiles(_scratch.Folder).Select(File.ReadAllText));
    }

    [SkippableFact]
    public async Task The_file_keeps_its_owner_and_its_mode()
    {
        Skip.IfNot(OperatingSystem.IsLinux() && Environment.IsPrivilegedProcess, "Only root can give a file to another user.");
        _scratch.Write("keys.json", "");
        await Child.OutputAsync(_scratch.Folder, "bash", "-ec", "chown 1234:5678 keys.json; chmod 640 keys.json");

        KeyFile.Add(KeysPath, "gone", "admin", "");
        KeyFile.Add(KeysPath, "kept", "read", "");
        KeyFile.Remove(KeysPath, "gone");

        Assert.Equal("1234:5678 640\n", await Child.OutputAsync(_scratch.Folder, "stat", "--format=%u:%g %a", "keys.json"));
        Assert.Equal("kept", Assert.Single(KeyFile.Read(KeysPath)).Name);
    }

    [Fact]
    public async Task The_command_prints_the_key_alone_and_the_server_takes_it()
    {
        var printed =
            await Child.OutputAsync(_scratch.Folder, [.. Child.Tool, "keys", "add", "keys.json", "--name", "n", "--role", "read"]);
        Assert.Matches(@"^\w+\n\z", printed);
        Parallel.For(0, 4, other => KeyFile.Add(KeysPath, $"{other}", "read", ""));
        Assert.Equal(5, KeyFile.Read(KeysPath).Count);
        Assert.Throws<RefusalException>(() => KeyFile.Add(KeysPath, "n", "admin", ""));

        using var server = new Child(_scratch.Folder, [.. Child.Serve, "--keys", "keys.json"]);
        using var api = await server.ListeningAsync();
        api.Key = printed.Trim();
        (await api.SendAsync("GET /runs")).Ok();
        (await api.SendAsync("POST /runs", "{}")).IsProblem(403, "forbidden", "role read");
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task HTTPS_is_served_from_a_file_that_can_be_renewed(bool isPem)
    {
        var first = Renew();
        var settings = new ServerSettings { CertificateFile = _scratch.PathOf("tls"), CertificatePassword = isPem ? null : "secret" };
        await using var server = await TestServer.StartAsync(settings with { CertificateKeyFile = isPem ? _scratch.PathOf("key") : null });
        Assert.Equal(first, await ServedAsync());
        var second = Renew();
        await Waiting.UntilAsync(async () => await ServedAsync() == second);

        var refused = await Assert.ThrowsAsync<RefusalException>(() => TestServer.StartAsync(settings with { CertificatePassword = null }));
        Assert.Equal("--certificate", refused.Refusal.Place);

        string Renew()
        {
            using var made = Certificates.ForLoopback();
            _scratch.Write("key", made.KeyPem());
            File.WriteAllBytes(_scratch.PathOf("tls"), isPem
                ? System.Text.Encoding.ASCII.GetBytes(made.ExportCertificatePem())
                : made.Export(System.Security.Cryptography.X509Certificates.X509ContentType.Pkcs12, "secret"));
            return made.Subject;
        }

        async Task<string?> ServedAsync()
        {
            string? subject = null;
            var tls = new SslClientAuthenticationOptions
            {
                RemoteCertificateValidationCallback = (_, given, _, _) => (subject = given?.Subject) is not null,
            };
            using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false, SslOptions = tls });
            Assert.Contains("runs", await http.GetStringAsync(new Uri($"{server.Api.Url}/runs")));
            return subject;
        }
    }

    private Task<TestServer> StartAsync() => TestServer.StartAsync(new ServerSettings { ApiKey = "master", KeysFile = KeysPath });
}
