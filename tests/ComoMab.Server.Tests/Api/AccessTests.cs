namespace ComoMab.Server.Tests;

public sealed class AccessTests
{
    private const string Key = "correct horse";

    [Theory]
    [InlineData("http://0.0.0.0:8080")]
    [InlineData("http://*:8080")]
    [InlineData("http://+:8080")]
    [InlineData("http://[::]:8080")]
    [InlineData("http://0:8080")]
    [InlineData("http://localhost.example:8080")]
    [InlineData("http://127.0.0.1:8080;http://0.0.0.0:8081")]
    public void Without_a_key_only_loopback_is_an_address(string urls) => Assert.Contains(
        "COMOMAB_API_KEY", Assert.Throws<RefusalException>(() => ListenAddress.ParseAll(urls, hasKey: false)).Message);

    [Theory]
    [InlineData("http://localhost:0/", false, "localhost", 0)]
    [InlineData("HTTP://[::1]:81", false, "[::1]", 81)]
    [InlineData("http://127.0.0.2", false, "127.0.0.2", 80)]
    [InlineData("http://+:8080", true, "*", 8080)]
    [InlineData("http://0.0.0.0:8080", true, "0.0.0.0", 8080)]
    public void An_address_is_read(string url, bool hasKey, string host, int port) =>
        Assert.Equal([new ListenAddress(host, port)], ListenAddress.ParseAll(url, hasKey));

    [Theory]
    [InlineData("")]
    [InlineData("8080")]
    [InlineData("ftp://127.0.0.1:8080")]
    [InlineData("http://127.0.0.1:65536")]
    [InlineData("http://127.0.0.1:8080/path")]
    [InlineData("http://name.example:8080")]
    [InlineData("http://user:secret@127.0.0.1")]
    public void A_bad_address_is_refused_and_not_repeated(string url) => Assert.DoesNotContain(
        "secret", Assert.Throws<RefusalException>(() => ListenAddress.ParseAll(url, hasKey: true)).Message);

    [Theory]
    [InlineData(" ")]
    [InlineData("schlüssel")]
    public void A_key_that_no_header_can_carry_is_refused(string key) =>
        Assert.Throws<RefusalException>(() => new KeyRing(new ServerSettings { ApiKey = key }));

    [Fact]
    public async Task With_a_key_every_route_needs_it_but_health_and_the_page()
    {
        await using var server = await TestServer.WithRunAsync(Key);
        var (head, routes) = (await server.Api.HeadAsync(), await DescriptionTests.OperationsAsync(server.Api));
        using var stranger = new ApiClient(server.Api.Url);
        foreach (var request in routes.Except(["GET /", "GET /healthz"]).Append("GET /nothing"))
        {
            foreach (var wrong in new[] { null, "correct", Key + "s", Key.ToUpperInvariant() })
            {
                stranger.Key = wrong;
                var reply = await stranger.SendAsync(request.Replace("{id}", "r").Replace("{round}", "1"), "{}");
                reply.IsProblem(401, "unauthorized");
                Assert.Equal("Bearer", reply.Headers["WWW-Authenticate"]);
            }
        }

        (await stranger.SendAsync("GET /")).Ok();
        (await stranger.SendAsync("GET /healthz")).Ok();
        (await server.Api.SendAsync("GET /runs", null, ("Host", "bandits.example"))).Ok();
        Assert.Equal(head, await server.Api.HeadAsync());
    }

    [Theory]
    [InlineData("Origin", "http://other.example")]
    [InlineData("Origin", "http://127.0.0.1:1")]
    [InlineData("Origin", "null")]
    [InlineData("Sec-Fetch-Site", "cross-site")]
    [InlineData("Sec-Fetch-Site", "same-site")]
    [InlineData("Host", "rebound.example:8080")]
    [InlineData("Host", "127.0.0.1.example")]
    public async Task Without_a_key_another_origin_can_neither_read_nor_write(string header, string value)
    {
        await using var server = await TestServer.WithRunAsync();
        var head = await server.Api.HeadAsync();
        foreach (var request in new[] { "GET /runs/r", "GET /metrics", "POST /runs/r/decisions", "OPTIONS /runs" })
        {
            var reply = await server.Api.SendAsync(request, null, (header, value));
            reply.IsProblem(403, "forbidden");
            Assert.DoesNotContain("Access-Control-Allow-Origin", reply.Headers.Keys);
        }

        Assert.Equal(head, await server.Api.HeadAsync());
    }

    [Fact]
    public async Task Without_a_key_its_own_origin_may_write_and_any_site_may_link_to_the_page()
    {
        await using var server = await TestServer.WithRunAsync();

        (await server.Api.SendAsync(
            "POST /runs/r/decisions", null, ("Origin", server.Api.Url), ("Sec-Fetch-Site", "same-origin"))).Ok();
        (await server.Api.SendAsync("GET /runs", null, ("Host", "localhost:8080"))).Ok();
        (await server.Api.SendAsync("GET /runs", null, ("Host", "[::1]:8080"))).Ok();
        var page = (await server.Api.SendAsync("GET /", null, ("Sec-Fetch-Site", "cross-site"))).Ok();
        Assert.Contains("frame-ancestors 'none'", page.Headers["Content-Security-Policy"]);
    }
}
