// Run with: dotnet build && dotnet fsi examples/quickstart.fsx
#load "references.fsx"

open ComoMab.App
open ComoMab.Model
open ComoMab.Projections

// Two of four mirrors, for a high success rate and a low latency.
let mirror name success latency =
    Arm(Name = name, Means = [ success; latency ])

let scenario =
    Scenario(
        Objectives =
            [
                Objective(Name = "success")
                Objective(Name = "latency", Goal = Goal.Min, High = 200.0, Unit = "ms")
            ],
        Arms =
            [
                mirror "north" 0.95 120.0
                mirror "east" 0.80 40.0
                mirror "south" 0.90 70.0
                mirror "west" 0.60 150.0
            ],
        Actions = ChooseActions.Exactly 2,
        Environment = BernoulliRewards(),
        Policy = PolicySettings(Name = "como-bayes")
    )

let show (point: TradeOff) =
    printfn "  %-14s success %.2f, latency %.0f ms" (String.concat ", " point.Arms) point.Value[0] point.Value[1]

// The true front. Whatever can be refused gives a Result.
match FrontSummary.Super scenario with
| Ok front ->
    printfn "%O of %O actions are on the front:" front.FrontSize front.ActionCount
    Seq.iter show front.Points
| Error refusal -> failwith refusal.Message

// The pure core: Decide gives events, and the state is their fold.
let decider = Decider.Default

let step (state, history) (command: RunCommand) =
    decider.Decide(state, command)
    |> Result.map (fun events -> decider.Fold(state, events), Seq.append history events)

let summary =
    step (RunState.Initial, Seq.empty) (StartRun(Run = "pure", Scenario = scenario, Seed = 7UL))
    |> Result.bind (fun started -> step started (PlayRounds(ToRound = 2000L)))
    |> Result.bind (snd >> Summaries.Of)

match summary with
| Ok run ->
    printfn "After %d rounds, regret is %.1f and front share %.2f." run.Rounds run.Regret.Value run.FrontShare.Value
| Error refusal -> failwith refusal.Message

// The shell: the same run, stored with its hash chain and then verified.
task {
    use runs = new RunService(new InMemoryStore())

    match! runs.SimulateAsync(scenario, Simulation(Id = "stored", Rounds = 2000L, Seed = 7UL)) with
    | Ok run -> Seq.iter show run.LearnedFront
    | Error refusal -> failwith refusal.Message

    match! runs.VerifyAsync "stored" with
    | Ok verification -> printfn "Verified: %b" verification.Ok
    | Error refusal -> failwith refusal.Message

    match! runs.SimulateAsync(scenario, Simulation(Id = "stored", Seed = 8UL)) with
    | Ok _ -> failwith "One ID cannot have two seeds."
    | Error refusal -> printfn "Refused: %s" refusal.Message
}
|> _.Wait()
