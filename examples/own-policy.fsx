// Run with: dotnet build && dotnet fsi examples/own-policy.fsx
#load "references.fsx"

open System.IO
open ComoMab.App
open ComoMab.Model

// An upper bound that narrows where rewards vary little, in the manner of UCB-V.
let varianceUcb =
    { new IPolicy with
        member _.Name = "variance-ucb"

        member _.Propose view =
            let logOfRound = PortableMath.Log(float view.Round)

            view.Indices(fun arm objective ->
                let seen = view.EstimateOf(arm, objective)
                let rate = logOfRound / max seen.Count 1.0
                seen.Mean + sqrt (2.0 * seen.Variance * rate) + rate)
    }

let compared =
    task {
        use runs =
            new RunService(new InMemoryStore(), Decider.Default.WithPolicy varianceUcb)

        let options =
            ComparisonOptions(Policies = [ "como-ucb"; "como-ts"; varianceUcb.Name ], Runs = 3, Rounds = 5000L)

        match ScenarioFile.Read(Path.Combine(__SOURCE_DIRECTORY__, "scenarios", "wireless.json")) with
        | Ok scenario -> return! runs.CompareAsync(scenario, options)
        | Error refusal -> return Error refusal
    }

match compared.Result with
| Ok comparison ->
    for result in comparison.Policies do
        printfn "%-18s regret %6.1f   fairness %.2f" result.Policy result.Regret.Mean result.Fairness.Mean
| Error refusal -> failwith refusal.Message
