using System.Text;

namespace ComoMab.Server.Tests;

/// <summary>A server's answer.</summary>
internal sealed record Reply(int Status, string Text, IReadOnlyDictionary<string, string> Headers)
{
    public JsonElement Json => JsonElement.Parse(Text);

    public JsonElement this[string key] => Json.GetProperty(key);

    public string[] Arms => [.. this["arms"].EnumerateArray().Select(arm => arm.GetString()!)];

    public string[] Lines => Text.Split('\n', StringSplitOptions.RemoveEmptyEntries);

    public Reply Ok()
    {
        Assert.True(Status is 200 or 201, $"{Status}: {Text}");
        return this;
    }

    public void IsProblem(int status, string code, string mentions = "")
    {
        Assert.True(Status == status, $"Expected {status}, and got {Status}: {Text}");
        Assert.Equal("application/problem+json", Headers["Content-Type"]);
        Assert.Equal((status, code), (this["status"].GetInt32(), this["code"].GetString()));
        Assert.Contains(mentions, this["detail"].GetString(), StringComparison.Ordinal);
    }
}

/// <summary>
/// Asks a server that a test has started. A request is its method and its path, such as <c>GET /runs</c>.
/// </summary>
internal sealed class ApiClient(string url) : IDisposable
{
    /// <summary>Two of four mirrors, for success and latency.</summary>
    public const string Mirrors = """
        {
          "objectives": [{ "name": "success" }, { "name": "latency", "goal": "min", "range": [0, 200], "unit": "ms" }],
          "arms": [
            { "name": "a", "site": "north" }, { "name": "b", "site": "north" },
            { "name": "c", "site": "south" }, { "name": "d", "site": "south" }
          ],
          "actions": { "kind": "choose", "count": 2 },
          "policy": "como-ts",
          "feedback": { "wait": "10m" }
        }
        """;

    private readonly HttpClient _http = new(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new Uri(url) };

    public string Url => url;

    public string? Key { get; set; }

    public static string StartOf(string id, string scenario = Mirrors) =>
        $$"""{ "id": "{{id}}", "seed": "1", "scenario": {{scenario}} }""";

    public async Task<Reply> StartAsync(string id = "r", string scenario = Mirrors) =>
        (await SendAsync("POST /runs", StartOf(id, scenario))).Ok();

    /// <summary>Decides the next round of "r", which can only be the arms a and b.</summary>
    public async Task<Reply> DecideNorthAsync(string key) =>
        (await SendAsync("POST /runs/r/decisions", $$"""{ "key": "{{key}}", "without": ["site=south"] }""")).Ok();

    public async Task<string?> HeadAsync() => (await SendAsync("GET /runs/r")).Ok()["head"].GetString();

    public Task<Reply> SendAsync(string request, string? body = null, params (string Name, string Value)[] headers) =>
        SendContentAsync(
            request, body is null ? null : new StringContent(body, Encoding.UTF8, "application/json"), headers);

    public async Task<Reply> SendContentAsync(
        string request, HttpContent? content, params (string Name, string Value)[] headers)
    {
        var words = request.Split(' ', 2);
        using var message = new HttpRequestMessage(new HttpMethod(words[0]), words[1]) { Content = content };
        foreach (var (name, value) in Key is null ? headers : [.. headers, ("Authorization", $"Bearer {Key}")])
        {
            message.Headers.TryAddWithoutValidation(name, value);
        }

        using var reply = await _http.SendAsync(message);
        return new Reply(
            (int)reply.StatusCode,
            await reply.Content.ReadAsStringAsync(),
            reply.Headers.NonValidated.Concat(reply.Content.Headers.NonValidated)
                .ToDictionary(header => header.Key, header => header.Value.ToString()));
    }

    public void Dispose() => _http.Dispose();
}
