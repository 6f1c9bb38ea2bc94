using System.Diagnostics;
using System.Globalization;

namespace ComoMab.Reports.Tests;

/// <summary>Runs the examples that add a policy, as their first lines say to.</summary>
public sealed class OwnPolicyTests
{
    [Fact]
    public async Task The_csharp_example_compares_its_policy_and_writes_a_report()
    {
        using var scratch = new Scratch();
        var regret = await RegretsAsync(
            Path.Combine(AppContext.BaseDirectory, "OwnPolicy.dll"), scratch.PathOf("own.html"));
        Assert.Equal([.. Decider.Default.PolicyNames, "epsilon-greedy"], regret.Keys);
        Assert.InRange(regret["epsilon-greedy"], 0, regret["uniform"] / 2);
        Assert.Contains("epsilon-greedy", await File.ReadAllTextAsync(scratch.PathOf("own.html")));
    }

    [Fact]
    public async Task The_fsharp_example_compares_its_policy()
    {
        var regret = await RegretsAsync("fsi", "examples/own-policy.fsx");
        Assert.Equal(["como-ucb", "como-ts", "variance-ucb"], regret.Keys);
        Assert.InRange(regret["variance-ucb"], 0, regret["como-ucb"]);
    }

    [Fact]
    public async Task The_examples_plug_in_a_reward_model_and_their_runs_verify()
    {
        Assert.Matches(
            @"^counts: regret \d\d?\.\d; verified: True", await OutputAsync(Path.Combine(AppContext.BaseDirectory, "OwnModel.dll")));
        Assert.Matches(@"^moving-average: regret \d+\.\d; verified: true", await OutputAsync("fsi", "examples/own-model.fsx"));
    }

    private static async Task<Dictionary<string, double>> RegretsAsync(params string[] arguments) =>
        (await OutputAsync(arguments)).Split('\n').Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries))
            .Where(words => words is [_, "regret", ..])
            .ToDictionary(words => words[0], words => double.Parse(words[2], CultureInfo.InvariantCulture));

    private static async Task<string> OutputAsync(params string[] arguments)
    {
        using var process = Process.Start(new ProcessStartInfo("dotnet", arguments)
        {
            WorkingDirectory = Folders.Repository,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["DOTNET_SYSTEM_GLOBALIZATION_INVARIANT"] = "1" },
        })!;
        var (output, errors) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.WaitForExitAsync();
        Assert.True(process.ExitCode == 0, await errors);
        return await output;
    }
}
