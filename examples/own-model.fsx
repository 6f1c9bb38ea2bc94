// Run with: dotnet build && dotnet fsi examples/own-model.fsx
#load "references.fsx"

open System.IO
open ComoMab.App
open ComoMab.Model

// A moving average of each arm's scores. Its map is immutable, so a fork costs nothing.
type MovingAverage(start: Map<int * int, float * float>) =
    let mutable arms = start

    let find arm objective =
        arms |> Map.tryFind (arm, objective) |> Option.defaultValue (0.0, 0.5)

    interface IRewardModel with
        member _.Learn outcome =
            if outcome.Score.HasValue then
                let seen, mean = find outcome.Arm outcome.Objective
                let count = min 200.0 (seen + 1.0)
                let next = mean + (outcome.Score.Value - mean) / count
                arms <- arms.Add((outcome.Arm, outcome.Objective), (count, next))

        member _.Predict(_, candidates, objective) =
            [|
                for arm in candidates do
                    let count, mean = find arm objective
                    Prediction(Mean = mean, Deviation = 0.5 / sqrt (count + 1.0))
            |]

        member _.Fork() = MovingAverage arms

let policy =
    ModelPolicy(Name = "moving-average", NewModel = (fun _ -> MovingAverage Map.empty))

task {
    use runs = new RunService(new InMemoryStore(), Decider.Default.WithPolicy policy)
    let path = Path.Combine(__SOURCE_DIRECTORY__, "scenarios", "wireless.json")
    let scenario = ScenarioFile.Read(path).Unwrap().WithPolicy policy.Name

    let! summary =
        runs.SimulateAsync(scenario, Simulation(Id = "own", Rounds = 1000L)).UnwrapAsync()

    let! verified = runs.VerifyAsync("own").UnwrapAsync()
    printfn "%s: regret %.1f; verified: %b" summary.Policy summary.Regret.Value (not verified.FirstBadPosition.HasValue)
}
|> _.Wait()
