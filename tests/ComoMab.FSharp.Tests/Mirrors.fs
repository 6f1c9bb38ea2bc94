/// A small scenario built in code, and a way to insist on Ok.
module Mirrors

open ComoMab.Model

let scenario policy =
    Scenario(
        Objectives =
            [
                Objective(Name = "success")
                Objective(Name = "latency", Goal = Goal.Min, High = 250.0)
            ],
        Arms =
            [
                Arm(Name = "near", Means = [ 0.9; 200.0 ])
                Arm(Name = "far", Means = [ 0.8; 210.0 ])
            ],
        Actions = ChooseActions.Exactly 1,
        Environment = ConstantRewards(),
        Policy = PolicySettings(Name = policy)
    )

let ok (result: Result<'T, Refusal>) =
    match result with
    | Ok value -> value
    | Error refusal -> failwith refusal.Message
