// A projection of your own. Run with: dotnet build && dotnet fsi examples/projection.fsx
#load "references.fsx"
#r "../src/ComoMab.FSharp/bin/Debug/net10.0/ComoMab.FSharp.dll"

open ComoMab.App
open ComoMab.FSharp
open ComoMab.Model

let runs = new RunService(new InMemoryStore())

let scenario =
    ScenarioFile.Read(__SOURCE_DIRECTORY__ + "/scenarios/wireless.json").Unwrap()

runs.SimulateAsync(scenario, Simulation(Id = "paper", Rounds = 1000L)).Result.Unwrap()

let lastPlayed rounds (run: RunView) happened =
    match happened with
    | Selected decision ->
        decision.Arms
        |> Seq.fold (fun rounds arm -> Map.add run.Arms[arm].Name decision.Round rounds) rounds
    | _ -> rounds

match (foldRun lastPlayed Map.empty runs "paper").Result with
| Ok rounds -> rounds |> Map.iter (printfn "%s was last played in round %d")
| Error refusal -> eprintfn "%s" refusal.Message
