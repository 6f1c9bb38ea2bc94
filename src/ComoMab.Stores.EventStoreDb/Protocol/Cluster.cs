using System.Diagnostics;
using System.Security.Authentication;
using ComoMab.Stores.EventStoreDb.Wire;
using Grpc.Core;

namespace ComoMab.Stores.EventStoreDb;

/// <summary>Gets a call to the cluster's leader, trying again until the address's patience runs out.</summary>
internal sealed class Cluster(EventStoreDbAddress address) : IDisposable
{
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(100);

    private readonly Channels _channels = new(address);
    private volatile string _leader = address.Endpoints[0];

    /// <param name="call">May be made several times, so it must be harmless to repeat.</param>
    /// <param name="cancellation">Stops the call.</param>
    public async Task<T> CallAsync<T>(
        Func<Streams.StreamsClient, CallOptions, Task<T>> call, CancellationToken cancellation)
    {
        var started = Stopwatch.GetTimestamp();
        var endpoint = _leader;
        var seed = Array.IndexOf(address.Endpoints, endpoint);
        RpcException? telling = null;
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                var client = new Streams.StreamsClient(_channels.To(endpoint));
                var result = await call(client, Options(started, cancellation)).ConfigureAwait(false);
                _leader = endpoint;
                return result;
            }
            catch (RpcException failure)
            {
                cancellation.ThrowIfCancellationRequested();

                // The last attempt is often cut short by the deadline, and then says less than those before it.
                telling = failure.StatusCode == StatusCode.DeadlineExceeded ? telling ?? failure : failure;
                _leader = endpoint = NamedLeader(failure) ?? address.Endpoints[++seed % address.Endpoints.Length];
                if (!MayPass(failure, attempt) || Stopwatch.GetElapsedTime(started) + Pause >= address.Patience)
                {
                    throw ToRefusal(telling);
                }
            }

            if (attempt > address.Endpoints.Length)
            {
                await Task.Delay(Pause, cancellation).ConfigureAwait(false);
            }
        }
    }

    public void Dispose() => _channels.Dispose();

    private static string? Reason(RpcException failure) => failure.Trailers.GetValue("exception");

    private static bool IsTlsFailure(Exception? failure) =>
        failure is not null && (failure is AuthenticationException || IsTlsFailure(failure.InnerException));

    private static string? NamedLeader(RpcException failure)
    {
        var host = failure.Trailers.GetValue("leader-endpoint-host")?.Trim('[', ']') ?? "";
        var port = failure.Trailers.GetValue("leader-endpoint-port");
        var endpoint = host.Contains(':', StringComparison.Ordinal) ? $"[{host}]:{port}" : $"{host}:{port}";
        return Reason(failure) == "not-leader" ? StoreUrl.Endpoint(endpoint, EventStoreDbAddress.DefaultPort) : null;
    }

    private bool MayPass(RpcException failure, int attempt) => IsTlsFailure(failure.Status.DebugException)
        ? attempt < address.Endpoints.Length
        : Reason(failure) == "not-leader" || failure.StatusCode is StatusCode.Unavailable or StatusCode.DeadlineExceeded
            or StatusCode.Aborted or StatusCode.Internal or StatusCode.Cancelled or StatusCode.Unknown;

    private CallOptions Options(long started, CancellationToken cancellation)
    {
        // A follower may lag, and a read must see every acknowledged append.
        var headers = new Metadata { { "requires-leader", "true" } };
        if (address.Authorization is not null)
        {
            headers.Add("authorization", address.Authorization);
        }

        // One silent node may use up half of the time, which leaves the rest for another.
        var left = address.Patience - Stopwatch.GetElapsedTime(started);
        var allowed = left < address.Patience / 2 ? left : address.Patience / 2;
        return new CallOptions(headers, DateTime.UtcNow + allowed, cancellation);
    }

    private RefusalException ToRefusal(RpcException failure)
    {
        if (Reason(failure) == "stream-deleted")
        {
            var stream = Refuse.Quote(failure.Trailers.GetValue("stream-name") ?? "");
            return Refuse.As(
                RefusalKind.NotFound, address.Name, $"The stream {stream} was deleted for good.", "Use another ID.");
        }

        var detail = failure.Status.DebugException?.GetBaseException().Message ?? failure.Status.Detail;
        var said = Refuse.Printable(detail.Length == 0 ? $"{failure.StatusCode}" : detail).TrimEnd('.');
        var (problem, remedy) = (failure.StatusCode, Reason(failure)) switch
        {
            (StatusCode.Unauthenticated, _) => ("EventStoreDB refused the user or the password.", "Check both."),
            (StatusCode.PermissionDenied, _) => (
                "EventStoreDB denied access.",
                "Name a user who may read and write the streams that start \"comomab\"."),
            (_, "maximum-append-size-exceeded" or "maximum-append-event-size-exceeded") => (
                "EventStoreDB takes less than 1 MiB in an append.", "Raise its MaxAppendSize to 1048576 or more."),
            (_, "not-leader") => ("The cluster has no leader that answers.", "Check its nodes, and try again."),
            _ when failure.Status.DebugException?.GetBaseException() is OtherHostException => (
                $"No secure connection could be made: {said}.", "Name the host as its certificate does, or give it one for this name."),
            _ when IsTlsFailure(failure.Status.DebugException) => (
                $"No secure connection could be made: {said}.",
                "Name the authority's certificate with tlsCaFile, or add tls=false for an insecure server."),
            _ => (
                $"EventStoreDB cannot be reached: {said}.",
                "Check the address, its tls option and that the server is running, and try again."),
        };
        return StoreRules.Unavailable(address.Name, problem, remedy, failure);
    }
}
