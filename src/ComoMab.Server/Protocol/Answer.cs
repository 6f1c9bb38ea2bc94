using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace ComoMab.Server;

/// <summary>A reply whose whole body is known.</summary>
internal sealed record Answer(byte[] Body, string MediaType = Exchange.Json) : IResult
{
    /// <summary>The answers that the tool and the client share, and in the same manner those that only the server gives.</summary>
    public static JsonSerializerOptions Json { get; } = new(AnswerJson.Default.Options)
    {
        TypeInfoResolver = JsonTypeInfoResolver.Combine(AnswerJson.Default, new DefaultJsonTypeInfoResolver()),
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase) },
    };

    public static Answer Of(object value) => new(JsonSerializer.SerializeToUtf8Bytes(value, value.GetType(), Json));

    public Task ExecuteAsync(HttpContext httpContext)
    {
        httpContext.Response.ContentType = MediaType;
        httpContext.Response.ContentLength = Body.Length;
        return httpContext.Response.Body.WriteAsync(Body).AsTask();
    }
}
