module EventTests

open ComoMab.App
open ComoMab.FSharp
open ComoMab.Model
open Mirrors
open Xunit

[<Fact>]
let ``a stored run folds into a projection that agrees with its summary`` () =
    task {
        use runs = new RunService(new InMemoryStore())

        let! summary =
            runs.SimulateAsync(scenario "como-ts", Simulation(Id = "r", Rounds = 50L))

        let count (near, reports) (run: RunView) =
            function
            | Selected decision when run.Arms[decision.Arms[0]].Name = "near" -> near + 1L, reports
            | Observed _ -> near, reports + 1L
            | _ -> near, reports

        let! folded = foldRun count (0L, 0L) runs "r"
        Assert.Equal(((ok summary).Arms[0].Count, 50L), ok folded)
        let! missing = foldRun count (0L, 0L) runs "other"
        Assert.Equal(Error RefusalKind.UnknownRun, missing |> Result.mapError _.Code)
    }

[<Fact>]
let ``every type of event has a pattern`` () =
    let matched =
        System.Type.GetType("ComoMab.FSharp.Events, ComoMab.FSharp").GetMethods()
        |> Seq.filter _.Name.StartsWith('|')
        |> Seq.map _.ReturnType.GenericTypeArguments[0].Name

    let events =
        typeof<RunEvent>.Assembly.GetTypes()
        |> Seq.filter _.IsSubclassOf(typeof<RunEvent>)
        |> Seq.map _.Name

    Assert.Equal<string>(Seq.sort events, Seq.sort matched)
