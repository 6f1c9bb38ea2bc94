using System.Net;
using ComoMab.Client;

namespace ComoMab.Server.Tests;

/// <summary>The contract, over a network that loses the first answer to every call, so that each write is made twice.</summary>
public sealed class RemoteRunTests : LiveRunContract, IDisposable
{
    private readonly LossyHandler _network = new();
    private RunClient? _client;

    private RunClient Client =>
        _client ??= new RunClient(new Uri(Server.Api.Url), new RunClientOptions { ApiKey = "key", Handler = _network });

    public void Dispose()
    {
        _client?.Dispose();
        _network.Dispose();
    }

    [Fact]
    public async Task Runs_are_opened_inherited_listed_and_deleted()
    {
        await (await StartAsync("r")).CloseAsync().UnwrapAsync();
        var heir = await Client.StartAsync("heir", Shop with { History = null }, from: "r").UnwrapAsync();
        Assert.Equal(4, (await heir.SummariseAsync().UnwrapAsync()).Arms[3].Count);
        Assert.Equal(RefusalKind.Conflict, (await WhyAsync(Client.DeleteAsync("heir"))).Kind);
        await Client.DeleteAsync((await Client.OpenAsync("r").UnwrapAsync()).Id).UnwrapAsync();

        Assert.Equal(["heir"], (await Client.ListAsync().UnwrapAsync()).Select(run => run.Run));
        foreach (var id in new[] { "r", "", "..", "heir/close", "heir?x" })
        {
            Assert.Equal((RefusalKind.NotFound, RefusalKind.UnknownRun), await WhyAsync(Client.OpenAsync(id)));
        }

        await Client.ForceDeleteAsync("heir").UnwrapAsync();
        Assert.Empty(await Client.ListAsync().UnwrapAsync());
    }

    [Fact]
    public async Task An_evaluation_is_the_librarys()
    {
        await Server.SimulateAsync("r", rounds: 200);
        var settings = new EvaluationSettings { Targets = ["uniform", "action:u1/c1/r1,u2/c2/r1"], Seed = ulong.MaxValue };
        var remote = await Client.EvaluateAsync("r", settings).UnwrapAsync();

        Assert.Equal(await Server.Runs.EvaluateAsync("r", settings).UnwrapAsync(), remote);
        Assert.Equal(settings.Targets, remote.Targets.Select(each => each.Target));
    }

    [Fact]
    public async Task A_wrong_key_is_refused_at_once_and_an_absent_server_when_patience_ends()
    {
        var gone = await TestServer.StartAsync();
        await gone.DisposeAsync();
        using var stranger = new RunClient(new Uri(Server.Api.Url), new RunClientOptions { ApiKey = "wrong" });
        using var patient = new RunClient(new Uri(gone.Api.Url), new RunClientOptions { Patience = TimeSpan.FromMilliseconds(300) });

        Assert.Equal(RefusalKind.Invalid, (await WhyAsync(stranger.ListAsync())).Kind);
        Assert.Equal(RefusalKind.StoreUnavailable, (await WhyAsync(patient.Run("r").DecideAsync())).Kind);
        Assert.Equal(["mine"], (await patient.Run("r").DecideOrAsync(["mine"], TimeSpan.FromMinutes(1)).UnwrapAsync()).Arms);
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => patient.ListAsync(new CancellationToken(canceled: true)));
    }

    protected override async Task<ILiveRun> StartAsync(string id) => await Client.StartAsync(id, Shop, seed: 5).UnwrapAsync();

    private sealed class LossyHandler() : DelegatingHandler(new SocketsHttpHandler { UseProxy = false })
    {
        private int _sent;

        protected override async Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
        {
            var reply = await base.SendAsync(request, cancellationToken);
            return (++_sent % 4) switch
            {
                1 => throw new HttpRequestException("The connection broke."),
                3 => new HttpResponseMessage(HttpStatusCode.BadGateway) { Content = new StringContent("<html>") },
                _ => reply,
            };
        }
    }
}
