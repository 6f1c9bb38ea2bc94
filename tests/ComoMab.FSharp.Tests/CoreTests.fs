module CoreTests

open ComoMab.Model
open ComoMab.Projections
open Mirrors
open Xunit

let private play (decider: Decider) policy rounds =
    let started =
        decider.Decide(RunState.Initial, StartRun(Run = "r", Scenario = scenario policy))
        |> ok

    let state = decider.Fold(RunState.Initial, started)

    [
        yield! started
        yield! decider.Decide(state, PlayRounds(ToRound = rounds)) |> ok
    ]

let private chosen (events: RunEvent list) =
    events
    |> List.choose (function
        | :? ActionSelected as selected -> Some(Seq.exactlyOne selected.Arms)
        | _ -> None)

[<Fact>]
let ``a minimised objective is shown in its own units`` () =
    let front = FrontSummary.Super(scenario "como-ucb") |> ok
    Assert.Equal<float list>([ 0.9; 200.0 ], List.ofSeq (Seq.exactlyOne front.Points).Value)

[<Fact>]
let ``a refusal is an Error that names its place`` () =
    match Decider.Default.Decide(RunState.Initial, StartRun(Run = "r", Scenario = scenario "greedy")) with
    | Ok _ -> Assert.Fail "There is no such policy."
    | Error refusal -> Assert.Equal((RefusalKind.Invalid, "policy"), (refusal.Kind, refusal.Place))

[<Fact>]
let ``the state is a List.fold of the events, and earlier states stay as they were`` () =
    let states =
        play Decider.Default "como-ucb" 2L
        |> List.scan (fun state event -> Decider.Default.Evolve(state, event)) RunState.Initial

    Assert.Equal<int64 list>([ 0L; 1L; 1L; 2L; 2L ], states.Tail |> List.map _.View.Rounds)
    Assert.Equal<int list>([ 0; 1; 0; 1; 0 ], states.Tail |> List.map _.View.Pending)
    Assert.Equal(None, Option.ofNullable (states[2].View.MeanOf(0, 1)))
    Assert.Equal(Some 200.0, Option.ofNullable (states[3].View.MeanOf(0, 1)))

[<Fact>]
let ``a policy is an object expression`` () =
    let pessimist =
        { new IPolicy with
            member _.Name = "pessimist"

            member _.Propose view =
                view.Indices(fun arm objective -> -view.EstimateOf(arm, objective).Mean)
        }

    let events = play (Decider.Default.WithPolicy pessimist) "pessimist" 20L
    Assert.Single(List.distinct (chosen events)) |> ignore
    Assert.Equal(20L, (Summaries.Of events |> ok).Rounds)

[<Fact>]
let ``a policy may fold a state of its own`` () =
    let alternating =
        { new IStatefulPolicy with
            member _.Name = "alternating"

            member _.Fold(state, event) =
                match event with
                | :? ActionSelected as selected -> box (1 - selected.Arms[0])
                | :? RunStarted -> box 1
                | _ -> state

            member _.Propose view = view.Action [ unbox<int> view.State ]
        }

    Assert.Equal<int list>([ 1; 0; 1; 0 ], play (Decider.Default.WithPolicy alternating) "alternating" 4L |> chosen)
