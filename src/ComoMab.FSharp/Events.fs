/// Patterns for the events of a run, and a fold over stored ones. Later releases add events, so end a match with a wildcard.
[<AutoOpen>]
module ComoMab.FSharp.Events

open System.Threading.Tasks
open ComoMab.App
open ComoMab.Model

let private ofType<'Event when 'Event :> RunEvent> (happened: RunEvent) : 'Event option =
    match happened with
    | :? 'Event as typed -> Some typed
    | _ -> None

/// A run's first event.
let (|Started|_|) (happened: RunEvent) : RunStarted option = ofType happened

/// The observations that a run starts from.
let (|Loaded|_|) (happened: RunEvent) : HistoryLoaded option = ofType happened

/// A decision.
let (|Selected|_|) (happened: RunEvent) : ActionSelected option = ofType happened

/// Some or all rewards of a decision.
let (|Observed|_|) (happened: RunEvent) : ArmsObserved option = ofType happened

/// Rewards that replace reported ones.
let (|Corrected|_|) (happened: RunEvent) : RewardsCorrected option = ofType happened

/// A decision that was never carried out.
let (|Cancelled|_|) (happened: RunEvent) : DecisionCancelled option = ofType happened

/// The end of a wait for rewards.
let (|Expired|_|) (happened: RunEvent) : RoundsExpired option = ofType happened

/// A change of the arms.
let (|NewArms|_|) (happened: RunEvent) : ArmsChanged option = ofType happened

/// A change of the preference.
let (|NewPreference|_|) (happened: RunEvent) : PreferenceChanged option = ofType happened

/// A change of the set-up or of the rules.
let (|NewSetup|_|) (happened: RunEvent) : SetupChanged option = ofType happened

/// The end of a run's decisions.
let (|Closed|_|) (happened: RunEvent) : RunClosed option = ofType happened

/// Folds a stored run's events, from the first. The folder also sees the run just before each event.
let foldRun
    (folder: 'State -> RunView -> RunEvent -> 'State)
    (initial: 'State)
    (runs: RunService)
    (id: string)
    : Task<Result<'State, Refusal>> =
    task {
        let state = ref initial

        let projection =
            { new IProjection with
                member _.Apply(run, happened) =
                    state.Value <- folder state.Value run happened
            }

        let! folded = runs.ProjectAsync(id, projection)
        return folded |> Result.map (fun _ -> state.Value)
    }
