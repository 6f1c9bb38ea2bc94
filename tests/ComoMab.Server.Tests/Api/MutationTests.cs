using System.Text;
using System.Text.Json.Nodes;
using ComoMab.App.Tests;

namespace ComoMab.Server.Tests;

/// <summary>A damaged request gets an answer or a clean refusal, and the run stays sound.</summary>
public sealed class MutationTests
{
    private static readonly string[] s_values =
    [
        "null", "true", "0", "-1", "0.5", "1e-320", "1e308", "1e999", "2147483648", "99999999999999999999999999999999",
        "\"\"", "\" \"", "\"a\"", "\"=\"", "\",\"", "\"site=\"", "\"\\u0000\"", "\"\\ud800\"",
        $"\"{new string('x', 300)}\"",
        "[]", "[null]", "[[]]", "{}", "{\"\\udc00\":1}", new string('[', 40) + new string(']', 40),
    ];

    public static TheoryData<string> Writes { get; } =
        [.. DescriptionTests.Calls.Where(call => call.Body is not null).Select(call => call.Operation)];

    [Theory]
    [MemberData(nameof(Writes))]
    public async Task A_damaged_body_is_answered_or_refused(string operation)
    {
        await using var server = await TestServer.WithRunAsync();
        var sound = DescriptionTests.Calls.Single(call => call.Operation == operation).Body!;
        var (statuses, number) = (new HashSet<int>(), 0);
        foreach (var body in WithOtherValues(sound).Concat(WithOtherBytes(sound, new Random(9))))
        {
            // Each start gets an ID of its own, or all but the first would only be conflicts.
            var id = body.AsSpan().IndexOf("\"s\""u8);
            using var content = new ByteArrayContent(
                id < 0 ? body : [.. body[..id], .. Encoding.UTF8.GetBytes($"\"s{number++}\""), .. body[(id + 3)..]]);
            var reply = await server.Api.SendContentAsync(DescriptionTests.RequestOf(operation), content);
            CheckClean(reply, Encoding.UTF8.GetString(body));
            statuses.Add(reply.Status);
            if (reply.Status == 201)
            {
                CheckClean(await server.Api.SendAsync(
                    $"POST {reply.Headers["Location"]}/decisions"), Encoding.UTF8.GetString(body));
            }
        }

        Assert.Contains(400, statuses);
        Assert.Contains(statuses, status => status < 300);
        (await server.Api.SendAsync("GET /runs/r/overview")).Ok();
        foreach (var run in await server.Runs.ListAsync().UnwrapAsync())
        {
            Assert.Null((await server.Runs.VerifyAsync(run.Run).UnwrapAsync()).Reason);
        }
    }

    [Fact]
    public async Task A_damaged_path_or_query_is_answered_or_refused()
    {
        await using var server = await TestServer.WithRunAsync();
        string[] requests =
        [
            "GET /runs/X", "GET /runs/X/events", "POST /runs/X/decisions", "GET /runs/r/decisions/X",
            "DELETE /runs/r/decisions/X", "GET /runs/r/decisions/1?whyNot=X", "GET /runs/r/events?from=X",
            "GET /runs/r/events?limit=X", "GET /runs?X", "GET /runs/r/evaluation?target=action:X",
            "GET /runs/r/recommendation?context.X=X", "POST /runs/r/observations?skipBad=X", "GET /assets/X",
        ];
        var texts = s_values.Select(value => Uri.EscapeDataString(value.Trim('"')))
            .Concat(["%FF", "%0A", "..%2F", "9223372036854775807", "1&from=2&limit=3"]);
        foreach (var request in requests.SelectMany(request => texts.Select(text => request.Replace("X", text))))
        {
            CheckClean(await server.Api.SendAsync(request), request);
        }
    }

    private static void CheckClean(Reply reply, string sent)
    {
        Assert.True(reply.Status < 500, $"{sent} gave {reply.Text}");
        if (reply.Status >= 400)
        {
            Assert.Equal("application/problem+json", reply.Headers["Content-Type"]);
            Assert.NotEmpty(reply["remedy"].GetString()!);
        }
    }

    private static IEnumerable<byte[]> WithOtherValues(string json) =>
        JsonEdits.AtEveryValue(json, node => node.ReplaceWith(JsonValue.Create("HOLE"))).Prepend("\"HOLE\"")
            .SelectMany(holed => s_values.Select(value => holed.Replace("\"HOLE\"", value)))
            .Concat(JsonEdits.AtEveryValue(json, JsonEdits.Remove)).Select(Encoding.UTF8.GetBytes);

    private static IEnumerable<byte[]> WithOtherBytes(string json, Random random) =>
        Enumerable.Range(0, 200).Select(_ =>
    {
        var bytes = Encoding.UTF8.GetBytes(json);
        var (at, other) = (random.Next(bytes.Length), random.Next(bytes.Length));
        return random.Next(4) switch
        {
            0 => bytes[..at],
            1 => [.. bytes[..at], (byte)random.Next(256), .. bytes[(at + 1)..]],
            2 => [.. bytes[..at], bytes[other], .. bytes[at..]],
            _ => [.. bytes[..at], .. bytes[other..]],
        };
    });
}
