using System.Text.Json.Nodes;
using System.Text.Json.Serialization.Metadata;
using Microsoft.FSharp.Core;

namespace ComoMab.Client;

/// <summary>
/// A live run on a server. It gives a key to each decision, correction and change that has none, and repeats a call until it is
/// answered or the client's patience ends, so a lost answer doubles nothing.
/// </summary>
public sealed class RemoteRun : ILiveRun
{
    private readonly Transport _transport;

    internal RemoteRun(Transport transport, string id, bool isNew)
    {
        _transport = transport;
        Id = id;
        IsNew = isNew;
    }

    /// <inheritdoc/>
    public string Id { get; }

    /// <summary>Whether the call that gave this handle started the run, as far as its last try can tell.</summary>
    public bool IsNew { get; }

    /// <summary>An empty ID, or one of dots, would be no step of a path, and the request would go to another route.</summary>
    internal string Path => $"runs/{Uri.EscapeDataString(Id is "" or "." or ".." ? $"\"{Id}\"" : Id)}";

    /// <inheritdoc/>
    public Task<FSharpResult<Decision, Refusal>> DecideAsync(SelectAction? request = null, CancellationToken cancellation = default) =>
        PostAsync("decisions", () => Bodies.Of(request ?? new SelectAction()), AnswerJson.Default.Decision, cancellation);

    /// <inheritdoc/>
    public Task<FSharpResult<IReadOnlyList<Decision>, Refusal>> DecideAllAsync(
        IEnumerable<SelectAction> requests, CancellationToken cancellation = default) => _transport.SendAsync(
        new Call(HttpMethod.Post, $"{Path}/decisions", List(requests.ToArray(), Bodies.Of)),
        reply => _transport.Read(reply, AnswerJson.Default.DecisionList).Decisions,
        cancellation);

    /// <inheritdoc/>
    public Task<FSharpResult<BatchReceipt, Refusal>> ObserveAsync(ObserveRewards request, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(request);
        var step = request.SkipBad ? "observations?skipBad=true" : "observations";
        return PostAsync(step, List(request.Reports.ToArray(), Bodies.Of), AnswerJson.Default.BatchReceipt, cancellation);
    }

    /// <inheritdoc/>
    public Task<FSharpResult<Receipt, Refusal>> CancelAsync(long round, CancellationToken cancellation = default) =>
        RecordAsync(new Call(HttpMethod.Delete, FormattableString.Invariant($"{Path}/decisions/{round}")), cancellation);

    /// <inheritdoc/>
    public Task<FSharpResult<Receipt, Refusal>> ChangeArmsAsync(ChangeArms change, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(change);
        return RecordAsync(new Call(HttpMethod.Post, $"{Path}/arms", () => Bodies.Of(change), change.Key ?? Bodies.NewKey()), cancellation);
    }

    /// <inheritdoc/>
    public Task<FSharpResult<Receipt, Refusal>> PreferAsync(ChangePreference change, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(change);
        var call = new Call(HttpMethod.Put, $"{Path}/preference", Body, change.Key ?? Bodies.NewKey()) { IfMatch = change.IfMatch };
        return RecordAsync(call, cancellation);

        JsonNode Body() => InlineJson.Written(writer => RecordedScenario.WritePreference(writer, change.Preference));
    }

    /// <inheritdoc/>
    public Task<FSharpResult<Receipt, Refusal>> ChangeAsync(ChangeSetup change, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(change);
        var call = new Call(HttpMethod.Patch, Path, Body, change.Key ?? Bodies.NewKey()) { IfMatch = change.IfMatch };
        return RecordAsync(call, cancellation);

        JsonNode Body() => InlineJson.Written(writer => ChangeJson.Write(writer, change));
    }

    /// <inheritdoc/>
    public Task<FSharpResult<Receipt, Refusal>> CloseAsync(CancellationToken cancellation = default) =>
        RecordAsync(new Call(HttpMethod.Post, $"{Path}/close"), cancellation);

    /// <inheritdoc/>
    public Task<FSharpResult<Recommendation, Refusal>> RecommendAsync(
        IReadOnlyDictionary<string, ContextValue>? context = null, CancellationToken cancellation = default)
    {
        var query = context?.Select(part => $"context.{Uri.EscapeDataString(part.Key)}={Uri.EscapeDataString(part.Value.ToString())}");
        var call = new Call(HttpMethod.Get, $"{Path}/recommendation?{string.Join('&', query ?? [])}");
        return _transport.SendAsync(call, AnswerJson.Default.Recommendation, cancellation);
    }

    /// <inheritdoc/>
    public Task<FSharpResult<RunSummary, Refusal>> SummariseAsync(CancellationToken cancellation = default) =>
        _transport.SendAsync(new Call(HttpMethod.Get, Path), AnswerJson.Default.RunSummary, cancellation);

    private static Func<object> List<T, TBody>(T[] items, Converter<T, TBody> bodyOf) => () => Array.ConvertAll(items, bodyOf);

    private Task<FSharpResult<T, Refusal>> PostAsync<T>(
        string step, Func<object> body, JsonTypeInfo<T> json, CancellationToken cancellation) =>
        _transport.SendAsync(new Call(HttpMethod.Post, $"{Path}/{step}", body), json, cancellation);

    private Task<FSharpResult<Receipt, Refusal>> RecordAsync(Call call, CancellationToken cancellation) =>
        _transport.SendAsync(call, AnswerJson.Default.Receipt, cancellation);
}
