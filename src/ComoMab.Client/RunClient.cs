using System.Net;
using Microsoft.FSharp.Core;

namespace ComoMab.Client;

/// <summary>
/// The way in to the runs of a server, as <see cref="RunService"/> is to those of a store. Keep one for the life of a program.
/// A server that stays away is a refusal of the kind <see cref="RefusalKind.StoreUnavailable"/>, and a key that is wrong or has too
/// few rights one of the kind <see cref="RefusalKind.Invalid"/>.
/// </summary>
public sealed class RunClient : IDisposable
{
    private readonly Transport _transport;

    /// <summary>Names the server, without connecting to it.</summary>
    /// <param name="server">Its address, with the path of a proxy's prefix if it has one.</param>
    /// <param name="options">Null for no key and the usual time limits.</param>
    public RunClient(Uri server, RunClientOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(server);
        _transport = server is { IsAbsoluteUri: true, Scheme: "http" or "https" }
            ? new Transport(server, options ?? new RunClientOptions())
            : throw new ArgumentException("Give an http:// or https:// address.", nameof(server));
    }

    /// <summary>A handle for a run, made without a request, so that a program can start while the server is away.</summary>
    public RemoteRun Run(string id) => new(_transport, id ?? throw new ArgumentNullException(nameof(id)), isNew: false);

    /// <inheritdoc cref="RunService.OpenAsync"/>
    public Task<FSharpResult<RemoteRun, Refusal>> OpenAsync(string id, CancellationToken cancellation = default) =>
        OpenAsync(new Call(HttpMethod.Get, Run(id).Path), cancellation);

    /// <inheritdoc cref="RunService.StartAsync"/>
    public Task<FSharpResult<RemoteRun, Refusal>> StartAsync(
        string id, Scenario scenario, ulong? seed = null, string? from = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(id);
        ArgumentNullException.ThrowIfNull(scenario);
        return OpenAsync(new Call(HttpMethod.Post, "runs", () => Bodies.Start(id, scenario, seed, from)), cancellation);
    }

    /// <summary>The stored runs that the key may reach, in the order of their IDs.</summary>
    public Task<FSharpResult<IReadOnlyList<StoredRun>, Refusal>> ListAsync(CancellationToken cancellation = default) =>
        _transport.SendAsync(
            new Call(HttpMethod.Get, "runs"), reply => _transport.Read(reply, AnswerJson.Default.RunList).Runs, cancellation);

    /// <summary>
    /// Says what other ways of choosing would have earned on a run. It waits at least five minutes, and tells no progress.
    /// </summary>
    public Task<FSharpResult<Evaluation, Refusal>> EvaluateAsync(
        string id, EvaluationSettings? settings = null, CancellationToken cancellation = default)
    {
        var targets = string.Concat((settings?.Targets ?? []).Select(target => $"&target={Uri.EscapeDataString(target)}"));
        var path = FormattableString.Invariant($"{Run(id).Path}/evaluation?seed={settings?.Seed ?? 0}{targets}");
        return _transport.SendAsync(new Call(HttpMethod.Get, path) { IsSlow = true }, AnswerJson.Default.Evaluation, cancellation);
    }

    /// <summary>Removes a closed or simulated run. If a repeated try finds it gone, an earlier one is taken to have done that.</summary>
    public Task<FSharpResult<DeletedRun, Refusal>> DeleteAsync(string id, CancellationToken cancellation = default) =>
        RemoveAsync(id, "", cancellation);

    /// <summary>Removes a run even if it is open, for a store that is too full to close it.</summary>
    public Task<FSharpResult<DeletedRun, Refusal>> ForceDeleteAsync(string id, CancellationToken cancellation = default) =>
        RemoveAsync(id, "?force=true", cancellation);

    /// <summary>Closes the connections.</summary>
    public void Dispose() => _transport.Dispose();

    private Task<FSharpResult<RemoteRun, Refusal>> OpenAsync(Call call, CancellationToken cancellation) => _transport.SendAsync(
        call,
        reply =>
            new RemoteRun(_transport, _transport.Read(reply, AnswerJson.Default.RunSummary).Run, reply.Status == HttpStatusCode.Created),
        cancellation);

    private Task<FSharpResult<DeletedRun, Refusal>> RemoveAsync(string id, string query, CancellationToken cancellation) =>
        _transport.SendAsync(
            new Call(HttpMethod.Delete, Run(id).Path + query),
            reply => reply.WasRepeated && Problems.Of(reply, "").Code == RefusalKind.UnknownRun
                ? new DeletedRun { Run = id }
                : _transport.Read(reply, AnswerJson.Default.DeletedRun),
            cancellation);
}
