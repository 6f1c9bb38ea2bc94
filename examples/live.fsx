// Run with: dotnet build && dotnet fsi examples/live.fsx
#load "references.fsx"

open System
open ComoMab.App
open ComoMab.Model

// The world, which the learner does not see: each mirror's success rate and typical latency.
let mirrors =
    Map
        [
            "north", (0.98, 120.0)
            "east", (0.60, 40.0)
            "south", (0.80, 70.0)
            "west", (0.50, 150.0)
        ]

let random = Random 1

let download mirror =
    let success, latency = mirrors[mirror]
    let succeeded = if random.NextDouble() < success then 1.0 else 0.0
    Reward.Of(mirror, succeeded, latency * (0.8 + 0.4 * random.NextDouble()))

let scenario =
    Scenario(
        Objectives =
            [
                Objective(Name = "success")
                Objective(Name = "latency", Goal = Goal.Min, High = 200.0, Unit = "ms")
            ],
        Arms = [ for name in mirrors.Keys -> Arm(Name = name) ],
        Actions = ChooseActions.Exactly 1,
        Policy = PolicySettings(Name = "como-bayes")
    )

let show title (run: LiveRun) =
    task {
        let! recommendation = run.RecommendAsync().UnwrapAsync()
        printfn "%s" title

        for point in recommendation.Points do
            printfn "  %-6s success %.2f, latency %.0f ms" point.Arms[0] point.Value[0] point.Value[1]
    }

task {
    // SqliteStore, from ComoMab.Stores.Sqlite, keeps the run in a file instead.
    use runs = new RunService(new InMemoryStore())
    let! run = runs.StartAsync("mirrors", scenario, seed = 1UL).UnwrapAsync()

    for _ in 1..1000 do
        let! decision = run.DecideAsync().UnwrapAsync()

        let! _ =
            run.ObserveAsync(decision.Round, Seq.map download decision.Arms).UnwrapAsync()

        ()

    do! show "The best trade-offs:" run

    let! _ = run.ChangeArmsAsync(ChangeArms(Disable = [ "south" ])).UnwrapAsync()
    do! show "Once south is disabled:" run

    match! run.ObserveAsync(5000L, [ download "north" ]) with
    | Ok _ -> failwith "There is no round 5000 to report."
    | Error refusal -> printfn "Refused: %s" refusal.Message

    let! verification = runs.VerifyAsync("mirrors").UnwrapAsync()
    printfn "Verified: %b" verification.Ok
}
|> _.Wait()
