using System.Text.Json;

namespace ComoMab.Client;

/// <summary>Gives a server's problem back as the refusal that an embedded run would have given.</summary>
internal static class Problems
{
    public static RefusalException Invalid(string place, string problem, string remedy) =>
        new(new Refusal { Kind = RefusalKind.Invalid, Place = place, Problem = problem, Remedy = remedy });

    public static Refusal Away(string place, string problem) => new()
    {
        Kind = RefusalKind.StoreUnavailable,
        Place = place,
        Problem = $"{problem}.",
        Remedy = "Check the address and that the server is running. A write may have happened, and is safe to repeat with its key.",
    };

    public static Refusal Of(Reply reply, string server)
    {
        try
        {
            var problem = JsonElement.Parse(reply.Body);
            return new Refusal
            {
                Code = problem.TryGetProperty("cause", out _) && Enum.TryParse<RefusalKind>(Text("cause"), true, out var cause) ? cause
                    : Enum.TryParse<RefusalKind>(Text("code"), ignoreCase: true, out var kind) ? kind
                    : (int)reply.Status >= 500 ? RefusalKind.StoreUnavailable
                    : RefusalKind.Invalid,
                Place = Text("place"),
                Problem = Text("problem"),
                Remedy = Text("remedy"),
            };

            string Text(string key) => problem.GetProperty(key).GetString() ?? "";
        }
        catch (Exception failure) when (failure is JsonException or InvalidOperationException or KeyNotFoundException)
        {
            return Away(server, $"It answered {(int)reply.Status}, and not as ComoMab does");
        }
    }
}
