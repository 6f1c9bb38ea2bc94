namespace ComoMab.App;

internal sealed record EvaluateRun(string Run, EvaluationSettings Settings) : IOperation<Evaluation>, IRunRequest;

internal sealed record EvaluateHistory(Scenario Scenario, EvaluationSettings Settings) : IOperation<Evaluation>;

/// <summary>Says what other ways of choosing would have earned on a stored run, or on another system's log.</summary>
internal sealed class EvaluationHandler(Decider decider, RunLoader loader)
    : IHandler<EvaluateRun, Evaluation>, IHandler<EvaluateHistory, Evaluation>
{
    public Task<Evaluation> Handle(EvaluateHistory request, CancellationToken cancellationToken)
    {
        var settings = request.Settings;
        var pace = new ProgressStage(request.Settings.Progress, cancellationToken);
        return Task.Run(
            () => Evaluator.OfHistory(decider.Registry, request.Scenario, settings.Targets, settings.Seed, pace), cancellationToken);
    }

    public Task<Evaluation> Handle(EvaluateRun request, CancellationToken cancellationToken) =>
        Task.Run(() => EvaluateAsync(request.Run, request.Settings, cancellationToken), cancellationToken);

    /// <summary>The run is read to its end first, since the work is shared out by its length. What is stored later is left out.</summary>
    private async Task<Evaluation> EvaluateAsync(string id, EvaluationSettings settings, CancellationToken cancellation)
    {
        var whole = await loader.LoadAsync(id, new Folding { Tallies = false }, cancellation).ConfigureAwait(false);
        if (HoldoutEvaluation.Serves(whole.Run) || (whole.Run.Users is not null && settings.Targets is ["holdout"]))
        {
            return HoldoutEvaluation.Of(whole.Run, settings.Targets, settings.Seed);
        }

        var stage = new ProgressStage(settings.Progress, cancellation);
        var evaluation = new RunEvaluation(decider.Registry, whole.Run, settings.Targets, settings.Seed, stage);
        await loader.RepeatAsync(whole, evaluation, cancellation).ConfigureAwait(false);
        return evaluation.Finish();
    }
}
