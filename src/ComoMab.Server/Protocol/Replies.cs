using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Microsoft.FSharp.Core;

namespace ComoMab.Server;

/// <summary>A reply whose whole body is known.</summary>
internal sealed record Answer(byte[] Body, string MediaType = Exchange.Json) : IResult
{
    public static Answer Of<T>(T value, JsonTypeInfo<T> json) => new(JsonSerializer.SerializeToUtf8Bytes(value, json));

    public Task ExecuteAsync(HttpContext httpContext)
    {
        httpContext.Response.ContentType = MediaType;
        httpContext.Response.ContentLength = Body.Length;
        return httpContext.Response.Body.WriteAsync(Body).AsTask();
    }
}

/// <summary>Passes a result on: its value to the next step or to the client, and its refusal to the client as a problem.</summary>
internal static class Replies
{
    public static async Task<IResult> ReplyAsync<T>(this Task<FSharpResult<T, Refusal>> result, JsonTypeInfo<T> json) =>
        (await result).TryGetValue(out var value, out var refusal) ? Answer.Of(value, json) : HttpProblem.Of(refusal);

    public static async Task<IResult> ReplyAsync<T, TAnswer>(
        this Task<FSharpResult<T, Refusal>> result, Func<T, TAnswer> answer, JsonTypeInfo<TAnswer> json) =>
        (await result).TryGetValue(out var value, out var refusal) ? Answer.Of(answer(value), json) : HttpProblem.Of(refusal);

    public static async Task<IResult> ThenAsync<T>(this Task<FSharpResult<T, Refusal>> result, Func<T, Task<IResult>> next) =>
        (await result).TryGetValue(out var value, out var refusal) ? await next(value) : HttpProblem.Of(refusal);

    /// <summary>Reads a part of a request, and goes on with it unless it is refused.</summary>
    public static Task<IResult> WithAsync<T>(Func<T> read, Func<T, Task<IResult>> next) =>
        Model.Results.Catch(read).TryGetValue(out var value, out var refusal) ? next(value) : Now(HttpProblem.Of(refusal));

    public static Task<IResult> Now(IResult reply) => Task.FromResult(reply);
}
