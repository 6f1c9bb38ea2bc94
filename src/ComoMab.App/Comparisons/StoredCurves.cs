using MediatR;

namespace ComoMab.App;

internal sealed record ReadCourse(string Run) : IRequest<RunCourse>;

/// <summary>Reads curves off a run's stored events, in memory that does not grow with them.</summary>
internal sealed class StoredCurves(RunLoader loader) : IRequestHandler<ReadCourse, RunCourse>
{
    /// <summary>Shows the recorder every event from the first, until a simulation has played a round.</summary>
    public static Folding Recording(CurveRecorder recorder, long toRound) => new()
    {
        SnapshotRounds = -1,
        While = (folded, next) =>
        {
            var goesOn = Learner.IsShortOf(folded.Run, toRound);
            if (goesOn)
            {
                recorder.Before(folded, next);
            }

            return goesOn;
        },
    };

    public async Task<RunCourse> Handle(ReadCourse request, CancellationToken cancellationToken)
    {
        var recorder = new CurveRecorder();
        var folded = await loader.LoadAsync(request.Run, Recording(recorder, long.MaxValue), cancellationToken)
            .ConfigureAwait(false);
        return RunCourse.Of(recorder.Finish(folded.Projection), folded.Head.ToString());
    }
}
