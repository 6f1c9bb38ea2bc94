using System.Diagnostics;

namespace ComoMab.Benchmarks;

/// <summary>A whole process, from its start to its exit.</summary>
/// <param name="Seconds">Its time by the wall clock.</param>
/// <param name="Megabytes">Its peak resident memory, as last seen while it ran.</param>
internal readonly record struct Measured(double Seconds, double Megabytes)
{
    /// <summary>Runs a program whose output is thrown away, and which must succeed.</summary>
    public static Measured Run(string program, object[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments.Select(argument => $"{argument}"))
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        var began = Stopwatch.GetTimestamp();
        using var process = Process.Start(start)!;
        var output = process.StandardOutput.BaseStream.CopyToAsync(Stream.Null);
        var errors = process.StandardError.ReadToEndAsync();
        var peak = 0L;
        while (!process.WaitForExit(TimeSpan.FromMilliseconds(50)))
        {
            peak = Math.Max(peak, PeakOf(process));
        }

        var seconds = Stopwatch.GetElapsedTime(began).TotalSeconds;
        output.Wait();
        return process.ExitCode == 0 ? new Measured(seconds, peak / 1e6)
            : throw new InvalidOperationException($"{program} {string.Join(' ', arguments)} failed: {errors.Result}");
    }

    /// <summary>
    /// The median time of each of several measurements, which take turns so that they meet the same noise.
    /// </summary>
    public static double[] Medians(int repeats, params Func<int, Measured>[] measurements)
    {
        var times = Enumerable.Range(0, repeats)
            .Select(repeat => Array.ConvertAll(measurements, m => m(repeat).Seconds)).ToList();
        return [.. measurements.Select((_, index) => Bench.Quantile(times.Select(turn => turn[index]), 0.5))];
    }

    private static long PeakOf(Process process)
    {
        try
        {
            process.Refresh();
            return process.PeakWorkingSet64;
        }
        catch (InvalidOperationException)
        {
            // It has just exited.
            return 0;
        }
    }
}
