namespace ComoMab.App;

internal sealed record ReadCourse(string Run) : IOperation<RunCourse>, IRunRequest;

/// <summary>Reads curves off a run's stored events, in memory that does not grow with them.</summary>
internal sealed class StoredCurves(RunLoader loader) : IHandler<ReadCourse, RunCourse>
{
    public async Task<RunCourse> Handle(ReadCourse request, CancellationToken cancellationToken)
    {
        var recorder = new CurveRecorder();
        var folded = await loader.LoadAsync(request.Run, Folding.Into(recorder), cancellationToken).ConfigureAwait(false);
        return RunCourse.Of(recorder.Finish(folded.State), folded.Head.ToString());
    }
}
