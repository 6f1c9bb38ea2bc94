using ComoMab.Stores.EventStoreDb;
using static ComoMab.Stores.Tests.Histories;

namespace ComoMab.Stores.Tests;

public sealed class FaultTests
{
    [Fact]
    public async Task Lost_requests_and_replies_lose_and_double_nothing()
    {
        await using var node = await new StandInNode().StartAsync();
        await using var store = new EventStoreDbStore(node.Address);
        Fault[] faults = [Fault.DroppedReply, Fault.Unavailable, Fault.TimeOutAfterWriting, Fault.DroppedRequest];
        var (calls, appends, reads) = (0, 0, 0);

        // Every call fails once, and appends and reads each meet every fault in turn.
        node.Faults = method => calls++ % 2 == 1 ? Fault.None : faults[(method == "Append" ? appends++ : reads++) % 4];
        var history = new List<EventBlock>();
        for (var turn = 0; turn < 6; turn++)
        {
            var blocks = Blocks(turn % 2 == 0 ? 1 : 15, 2, 40_000, after: history.LastOrDefault());
            Assert.True(await store.Append("a", blocks));
            history.AddRange(blocks);
        }

        await store.AssertHolds("a", history);
        var records = node.Streams.Copy()["comomab-a"];
        Assert.Equal(history[^1].EndPosition, records.Count);
        Assert.Equal(["RunStarted", "ActionSelected"], records.Select(each => each.Properties["type"]).Distinct());
        Assert.All(records, each => Assert.Equal("application/json", each.Properties["content-type"]));
    }

    [Fact]
    public async Task A_rival_with_the_same_bytes_who_gets_in_before_a_retry_is_the_only_winner()
    {
        await using var node = await new StandInNode().StartAsync();
        await using var other = await new StandInNode(node.Streams).StartAsync();
        await using var store = new EventStoreDbStore(node.Address);
        await using var rival = new EventStoreDbStore(other.Address);
        var blocks = Blocks(2);
        await store.Append("a", blocks[0]);
        Task<bool>? rivalWins = null;
        node.Faults = method => method != "Append" || (rivalWins ??= rival.Append("a", blocks[1])).IsCompleted
            ? Fault.None
            : Fault.DroppedRequest;
        Assert.False(await store.Append("a", blocks[1]));
        Assert.True(await rivalWins!);
        await store.AssertHolds("a", blocks);
    }

    [Fact]
    public async Task A_dead_host_is_passed_over_and_the_leader_is_followed_as_it_moves()
    {
        using var dead = new DeadPort();
        await using var first = await new StandInNode().StartAsync();
        await using var second = await new StandInNode(first.Streams).StartAsync();
        await using var store = new EventStoreDbStore($"esdb://127.0.0.1:{dead.Port},127.0.0.1:{first.Port}?tls=false");
        var (blocks, callsToSecond) = (Blocks(2), 0);
        second.Faults = _ =>
        {
            callsToSecond++;
            return Fault.None;
        };
        first.LeaderPort = second.Port;
        Assert.True(await store.Append("a", blocks[0]));
        Assert.NotEqual(0, callsToSecond);
        (first.LeaderPort, second.LeaderPort) = (null, first.Port);
        Assert.True(await store.Append("a", blocks[1]));
        await store.AssertHolds("a", blocks);
    }

    [Fact]
    public async Task A_silent_node_leaves_time_for_the_next()
    {
        await using var silent = await new StandInNode { Faults = _ => Fault.Silence }.StartAsync();
        await using var node = await new StandInNode().StartAsync();
        await using var store =
            new EventStoreDbStore($"esdb://127.0.0.1:{silent.Port},127.0.0.1:{node.Port}?tls=false");
        Assert.True(await store.Append("a", Blocks(1)));
    }

    [Fact]
    public async Task An_outage_is_reported_and_service_then_resumes()
    {
        await using var node = await new StandInNode { Faults = _ => Fault.Unavailable }.StartAsync();
        await using var store = new EventStoreDbStore(node.Address + "&defaultDeadline=4000");
        await AssertRefused(RefusalKind.StoreUnavailable, () => store.Append("a", Blocks(1)));
        node.Faults = _ => Fault.None;
        Assert.True(await store.Append("a", Blocks(1)));
    }

    [Fact]
    public async Task Nodes_that_name_each_other_as_leader_are_given_up_on()
    {
        await using var first = await new StandInNode().StartAsync();
        await using var second = await new StandInNode { LeaderPort = first.Port }.StartAsync();
        first.LeaderPort = second.Port;
        await using var store = new EventStoreDbStore(first.Address + "&defaultDeadline=500");
        await AssertRefused(RefusalKind.StoreUnavailable, () => store.Read("a"));
    }

    [Fact]
    public async Task A_call_to_a_silent_node_can_be_cancelled()
    {
        using var stop = new CancellationTokenSource();
        await using var node = await new StandInNode().StartAsync();
        node.Faults = _ =>
        {
            stop.Cancel();
            return Fault.Silence;
        };
        await using var store = new EventStoreDbStore(node.Address);
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => store.ListAsync(stop.Token));
    }

    [Fact]
    public async Task A_deleted_run_leaves_no_stream_but_the_catalogue()
    {
        await using var node = await new StandInNode().StartAsync();
        await using var store = new EventStoreDbStore(node.Address.Replace("esdb:", "kdb:", StringComparison.Ordinal));
        var blocks = Blocks(2, eventsEach: 1, padding: 600_000);
        await store.Append("a", blocks);
        for (var rounds = 1; rounds <= 3; rounds++)
        {
            await store.SaveSnapshotAsync("a", SnapshotAt(rounds, isMilestone: rounds == 2), default);
        }

        Assert.True(await store.DeleteAsync("a", blocks[^1].Head, default));
        Assert.Equal(["comomab_runs"], node.Streams.Copy().Keys);
        Assert.Equal(
            [0, 0, 0, 0, 0], node.Streams.Remains.Where(last => last.Properties["type"] == "Piece").Select(last => last.Payload.Length));
    }

    [Fact]
    public async Task A_replaced_snapshot_is_deleted()
    {
        await using var node = await new StandInNode().StartAsync();
        await using var store = new EventStoreDbStore(node.Address);
        for (var rounds = 1; rounds <= 5; rounds++)
        {
            await store.SaveSnapshotAsync("a", SnapshotAt(rounds, isMilestone: rounds == 2), default);
        }

        Assert.Equal(2, node.Streams.Copy().Keys.Count(name => name.Contains("_pieces", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData("u:hunter2@127.0.0.1", "tlsCaFile={0}", null)]
    [InlineData("u:hunter2@127.0.0.1", "tlsVerifyCert=false", null)]
    [InlineData("u:hunter2@127.0.0.1", "tls=true", "No secure connection")]
    [InlineData("u:hunter2@localhost", "tlsCaFile={0}", "not for the host \"localhost\"")]
    [InlineData("u:hunter2@127.0.0.1", "tlsCaFile={0}.missing", "No certificate")]
    [InlineData("v:hunter2@127.0.0.1", "tlsCaFile={0}", "refused the user")]
    public async Task The_certificate_and_the_password_are_checked(string authority, string option, string? problem)
    {
        using var scratch = new Scratch();
        using var certificate = Certificates.ForLoopback();
        await using var node = await new StandInNode(certificate: certificate).StartAsync();
        node.Authorization = "Basic " + Convert.ToBase64String("u:hunter2"u8);
        var file = Uri.EscapeDataString(scratch.Write("ca.crt", certificate.ExportCertificatePem()));
        await using var store = new EventStoreDbStore(
            $"esdb://{authority}:{node.Port}?{option.Replace("{0}", file, StringComparison.Ordinal)}");
        if (problem is null)
        {
            Assert.True(await store.Append("a", Blocks(1)));
            return;
        }

        var failure = await Assert.ThrowsAsync<RefusalException>(() => store.Append("a", Blocks(1)));
        Assert.Contains(problem, failure.Refusal.Problem, StringComparison.Ordinal);
        Assert.DoesNotContain("hunter2", failure.ToString(), StringComparison.Ordinal);
    }
}
