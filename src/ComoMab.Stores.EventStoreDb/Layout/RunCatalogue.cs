using System.Collections.Concurrent;
using System.Text.Json;

namespace ComoMab.Stores.EventStoreDb;

/// <summary>An entry of the catalogue.</summary>
internal sealed record ListedRun(string? Run);

/// <summary>
/// The IDs of the runs, in a stream of their own, since an ordinary user may not read <c>$all</c>. An ID goes in before
/// the run's first append, which may then fail, so listing checks each one.
/// </summary>
internal static class RunCatalogue
{
    private const string Stream = "comomab_runs";
    private const int ChecksAtOnce = 16;

    public static Task AddAsync(StreamClient client, string run, CancellationToken cancellation)
    {
        var entry = JsonSerializer.SerializeToUtf8Bytes(new ListedRun(run), LayoutJson.Default.ListedRun);
        return client.AppendAsync(Stream, StreamClient.AnyRevision, [new Draft("RunListed", entry, [])], cancellation);
    }

    public static async Task<IReadOnlyList<string>> ListAsync(StreamClient client, CancellationToken cancellation)
    {
        var named = new HashSet<string>();
        await foreach (var record in client.AllAsync(Stream, cancellation).ConfigureAwait(false))
        {
            if (LayoutJson.Read(record.Payload, LayoutJson.Default.ListedRun)?.Run is { } run
                && RunId.IsValid(run))
            {
                named.Add(run);
            }
        }

        var runs = new ConcurrentBag<string>();
        var options = new ParallelOptions { MaxDegreeOfParallelism = ChecksAtOnce, CancellationToken = cancellation };
        await Parallel.ForEachAsync(named, options, async (run, stop) =>
        {
            if (await ExistsAsync(client, run, stop).ConfigureAwait(false))
            {
                runs.Add(run);
            }
        }).ConfigureAwait(false);
        return [.. runs.Order(StringComparer.Ordinal)];
    }

    private static async Task<bool> ExistsAsync(StreamClient client, string run, CancellationToken cancellation)
    {
        try
        {
            return (await RunTail.LastAsync(client, run, cancellation).ConfigureAwait(false)).Tally.Events > 0;
        }
        catch (RefusalException refused) when (refused.Refusal.Kind != RefusalKind.StoreUnavailable)
        {
            // One deleted or unreadable run must not hide the others.
            return refused.Refusal.Kind != RefusalKind.NotFound;
        }
    }
}
