namespace ComoMab.Server.Tests;

public sealed class OperationTests
{
    [Fact]
    public async Task Health_follows_the_store_without_saying_where_it_is()
    {
        await using var server = await TestServer.WithRunAsync();
        Assert.Equal("ok", (await server.Api.SendAsync("GET /healthz")).Ok()["status"].GetString());

        server.Store.BeforeRead = FaultyStore.Failing(RefusalKind.StoreUnavailable);
        var ill = await server.Api.SendAsync("GET /healthz");
        ill.IsProblem(503, "storeUnavailable");
        Assert.DoesNotContain("db.internal", ill.Text);

        server.Store.BeforeRead = null;
        (await server.Api.SendAsync("HEAD /healthz")).Ok();
    }

    [Fact]
    public async Task A_write_that_fails_is_not_acknowledged_and_service_resumes()
    {
        await using var server = await TestServer.WithRunAsync();

        server.Store.BeforeAppend = FaultyStore.Failing(RefusalKind.StoreUnavailable);
        var failed = await server.Api.SendAsync("POST /runs/r/decisions");
        failed.IsProblem(503, "storeUnavailable");
        Assert.Equal("1", failed.Headers["Retry-After"]);
        Assert.Equal(503, (await server.Api.SendAsync("GET /healthz")).Status);

        server.Store.BeforeAppend = null;
        Assert.Equal(2, (await server.Api.SendAsync("POST /runs/r/decisions")).Ok()["round"].GetInt32());
        (await server.Api.SendAsync("GET /healthz")).Ok();
    }

    [Fact]
    public async Task Damage_and_faults_are_problems_without_a_stack_trace()
    {
        await using var server = await TestServer.WithRunAsync();

        server.Store.BeforeRead = FaultyStore.Failing(RefusalKind.BadHistory);
        (await server.Api.SendAsync("GET /runs/r/events")).IsProblem(500, "badHistory");

        server.Store.BeforeRead = _ => throw new InvalidOperationException("An inner matter.");
        var fault = await server.Api.SendAsync("GET /runs/r");
        fault.IsProblem(500, "internal");
        Assert.DoesNotContain("inner matter", fault.Text);
    }

    [Fact]
    public async Task A_runs_metrics_follow_its_summary_until_another_server_deletes_it()
    {
        await using var server = await TestServer.WithRunAsync();
        await using var other = await TestServer.StartAsync(new ServerSettings(), server.Store);
        await server.Api.SendAsync("POST /runs/r/observations", """{ "round": 1, "rewards": { "b": [0, 25] } }""");
        await server.Api.SendAsync("PATCH /runs/r", """{ "feedback": { "wait": 10 } }""");
        await server.Api.SendAsync("POST /runs/r/decisions", JsonSerializer.Serialize(Enumerable.Repeat(new { }, 200)));

        var (metrics, summary) = ((await server.Api.SendAsync("GET /metrics")).Lines, await server.Api.SendAsync("GET /runs/r"));
        Assert.Equal(200, summary["pending"].GetInt32() + summary["expired"].GetInt32());
        string[] expected =
        [
            "comomab_run_decisions_total{run=\"r\"} 201",
            $"comomab_run_open_decisions{{run=\"r\"}} {summary["pending"]}",
            $"comomab_run_expired_decisions_total{{run=\"r\"}} {summary["expired"]}",
            "comomab_run_expired_early_decisions_total{run=\"r\"} 0",
            "comomab_run_mean_reward{run=\"r\",objective=\"latency\"} 75",
            "comomab_run_reports_stopped{run=\"r\",objective=\"success\"} 1",
            "comomab_run_drifted{run=\"r\",objective=\"success\"} 0",
        ];
        Assert.Empty(expected.Except(metrics));

        (await other.Api.SendAsync("POST /runs/r/close")).Ok();
        (await other.Api.SendAsync("DELETE /runs/r")).Ok();
        Assert.DoesNotContain("run=", (await server.Api.SendAsync("GET /metrics")).Text);
    }

    [Fact]
    public async Task Metrics_count_by_route_and_take_no_label_from_a_request()
    {
        await using var server = await TestServer.WithRunAsync();
        for (var stray = 0; stray < 3; stray++)
        {
            await server.Api.SendAsync($"GET /runs/stray{stray}");
            await server.Api.SendAsync($"STRAY{stray} /stray{stray}");
        }

        var metrics = (await server.Api.SendAsync("GET /metrics")).Ok();

        Assert.DoesNotContain("stray", metrics.Text, StringComparison.OrdinalIgnoreCase);
        Assert.Contains("comomab_requests_total{route=\"summarise\",status=\"404\"} 3", metrics.Lines);
        Assert.Contains("comomab_requests_total{route=\"none\",status=\"404\"} 3", metrics.Lines);
        Assert.Contains("comomab_request_duration_seconds_count{route=\"decide\"} 1", metrics.Lines);
        Assert.Contains("comomab_pending_decisions 1", metrics.Lines);
        Assert.Contains("process_working_set_bytes", metrics.Text);
    }
}
