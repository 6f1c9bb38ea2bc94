module ServiceTests

open ComoMab.App
open ComoMab.Model
open Mirrors
open Xunit

[<Fact>]
let ``a replay equals the simulation, by structural equality`` () =
    task {
        use runs = new RunService(new InMemoryStore())

        let! simulated =
            runs.SimulateAsync(scenario "como-ts", Simulation(Id = "r", Rounds = 300L))

        let! replayed = runs.ReplayAsync "r"
        Assert.Equal(300L, (ok simulated).Rounds)
        Assert.Equal(ok simulated, ok replayed)
    }

[<Fact>]
let ``a live run takes a reward, and refuses its contradiction`` () =
    task {
        use runs = new RunService(new InMemoryStore())
        let! started = runs.StartAsync("r", scenario "como-ts")
        let run = ok started
        let! decided = run.DecideAsync(without = [ "near" ])
        let decision = ok decided
        Assert.Equal<string>([ "far" ], decision.Arms)

        let! receipt = run.ObserveAsync(decision.Round, [ Reward.Of("far", 1.0, 40.0) ])
        Assert.Equal(2L, (ok receipt).Position)

        match! run.ObserveAsync(decision.Round, [ Reward.Of("far", 0.0, 40.0) ]) with
        | Ok _ -> Assert.Fail "A contradiction was accepted."
        | Error refusal -> Assert.Equal(RefusalKind.Conflict, refusal.Kind)
    }
