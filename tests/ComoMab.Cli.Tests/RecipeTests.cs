using System.Net;
using System.Net.Sockets;
using System.Text.RegularExpressions;

namespace ComoMab.Cli.Tests;

/// <summary>Each recipe runs as it is written, on a free port, prints what it shows, and measures the gain that its world allows.</summary>
public sealed class RecipeTests : IDisposable
{
    // Each recipe's run, and the most that any way of deciding gains over the holdout in its world, in the first objective.
    private static readonly Dictionary<string, (string Run, double MostGain)> s_recipes = new()
    {
        ["ranking"] = ("shelf", 0.36),
        ["page"] = ("landing", 0.11),
        ["ab-test"] = ("checkout", 0.08),
        ["models"] = ("router", 0.275),
    };

    private readonly Rig _rig = new();

    public static TheoryData<string> Recipes => [.. Manual.Recipes];

    public void Dispose() => _rig.Dispose();

    [SkippableTheory]
    [MemberData(nameof(Recipes))]
    public async Task A_recipe_goes_from_nothing_to_a_lift(string page)
    {
        Programs.Find("python3");
        Programs.Find("curl");
        var (run, mostGain) = s_recipes[Path.GetFileNameWithoutExtension(page)];
        var script = string.Concat(Manual.Blocks(page, "sh")).Replace(":8080", $":{FreePort()}", StringComparison.Ordinal);

        var output = (await _rig.ShellAsync($"trap 'kill $(jobs -p) 2> /dev/null || true' EXIT\n{script}")).Done().Output;

        Assert.All(
            Manual.Blocks(page, "text").Single().Split('\n', StringSplitOptions.RemoveEmptyEntries),
            line => Assert.Matches(string.Join(".*", line.Split('…').Select(Regex.Escape)), output));
        var summary = (await _rig.JsonAsync("replay", run)).Json;
        var lift = summary["lift"]![0]!;
        Assert.InRange((double)lift["low"]!, double.Epsilon, mostGain);
        Assert.InRange((double)lift["value"]!, mostGain / 3, mostGain * 1.5);
        Assert.All(summary["meanLimits"]!.AsArray(), limit => Assert.InRange((double)limit!["mean"]! / (double)limit["atMost"]!, 0, 1.05));
    }

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }
}
