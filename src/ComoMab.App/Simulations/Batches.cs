using System.Diagnostics;

namespace ComoMab.App;

/// <summary>Plays a simulation through the decider, a few rounds a command, so that its caller can stop or store between them.</summary>
internal static class Batches
{
    /// <summary>A command copies each part of the state that it touches, so it should play many rounds.</summary>
    private const int MostRounds = 256;

    /// <summary>A command takes about this long at most, unless one round does or the rounds have just become slower.</summary>
    private static readonly TimeSpan s_commandTime = TimeSpan.FromMilliseconds(20);

    public static IEnumerable<Transition> Play(Decider decider, RunState state, long toRound, IProjection projection)
    {
        for (var rounds = 1; RunRules.IsShortOf(state.Run, toRound);)
        {
            var began = Stopwatch.GetTimestamp();
            var played =
                decider.Handle(state, new PlayRounds { ToRound = Math.Min(toRound, state.Run.Rounds + rounds) }, projection).Unwrap();
            rounds = Stopwatch.GetElapsedTime(began) < s_commandTime ? Math.Min(MostRounds, 2 * rounds) : Math.Max(1, rounds / 4);
            state = played.State;
            yield return played;
        }
    }
}
