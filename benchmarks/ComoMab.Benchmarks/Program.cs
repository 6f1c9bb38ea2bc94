using System.CommandLine;
using System.Globalization;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using ComoMab.Benchmarks;

CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
var parts = new Dictionary<string, Func<Bench, Task>>
{
    ["kernels"] = bench => Task.FromResult(BenchmarkRunner.Run<RoundKernels>(
        DefaultConfig.Instance.AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance))
            .WithArtifactsPath(bench.Folder))),
    ["throughput"] = Throughput.RunAsync,
    ["threads"] = Throughput.ThreadsAsync,
    ["scale"] = Scale.RunAsync,
    ["start"] = StartUp.RunAsync,
    ["tables"] = TableLoading.RunAsync,
    ["fronts"] = TrueFronts.RunAsync,
    ["paper"] = LearningQuality.OfAllAsync,
    ["learning"] = LearningQuality.RunAsync,
    ["contexts"] = ContextQuality.RunAsync,
    ["labels"] = LabelQuality.RunAsync,
    ["labels-speed"] = LabelQuality.SpeedAsync,
    ["worlds"] = WorldQuality.RunAsync,
    ["products"] = ProductQuality.RunAsync,
    ["coverage"] = Coverage.RunAsync,
    ["evaluation"] = EvaluationQuality.OfLogsAsync,
    ["evaluation-runs"] = EvaluationQuality.OfRunsAsync,
    ["evaluation-scale"] = EvaluationScale.RunAsync,
    ["holdout"] = EvaluationQuality.OfHoldoutsAsync,
    ["lift"] = LiftQuality.RunAsync,
    ["bayes"] = BayesSpeed.RunAsync,
    ["decisions"] = DecisionTimes.RunAsync,
    ["clicks"] = LiveRuns.ClicksAsync,
    ["year"] = LiveRuns.YearAsync,
    ["open"] = LiveRuns.OpenAsync,
    ["lives"] = LongLives.RunAsync,
    ["old-lives"] = LongLives.OldAsync,
    ["turnover"] = LongLives.TurnoverAsync,
    ["serve"] = ServeLoad.RunAsync,
    ["batches"] = ServeLoad.BatchesAsync,
    ["ranking"] = ServeLoad.RankingAsync,
    ["restart-countries"] = bench => Restarts.RunAsync(bench, Traffic.Countries),
    ["restart-ranking"] = bench => Restarts.RunAsync(bench, Traffic.Ranking(places: 5, offered: 30)),
    ["restart-trees"] = bench => Restarts.RunAsync(bench, Traffic.Regions),
    ["restart-keys"] = bench => Restarts.RunAsync(bench, Traffic.Regions with { HasKeys = true }),
    ["rivals"] = Fleet.RivalsAsync,
    ["many-runs"] = Fleet.ManyRunsAsync,
    ["large-runs"] = Fleet.LargeRunsAsync,
};
var wanted =
    new Argument<string[]>("PARTS") { Description = $"Some of {string.Join(", ", parts.Keys)}. The default is all." };
var baseline =
    new Option<FileInfo>("--baseline") { Description = "A plain COMO-UCB program, called with ROUNDS and SEED." };
var scenarios =
    new Option<DirectoryInfo>("--scenarios") { Description = "The scenarios to time. The default is the examples." };
var tool = new Option<FileInfo>("--tool") { Description = "The comomab to time. The default is to publish one." };
var rounds = new Option<int>("--rounds") { Description = "The rounds of a run that restarts.", DefaultValueFactory = _ => 1_000_000 };
var root = new RootCommand("Measures ComoMab, and prints Markdown tables.")
{
    wanted.AcceptOnlyFromAmong([.. parts.Keys]), baseline.AcceptExistingOnly(), scenarios.AcceptExistingOnly(), tool.AcceptExistingOnly(),
    rounds,
};
root.SetAction(async parsed =>
{
    using var bench = new Bench(
        parsed.GetValue(tool)?.FullName, parsed.GetValue(baseline)?.FullName, parsed.GetValue(scenarios)?.FullName,
            parsed.GetValue(rounds));
    foreach (var part in parsed.GetValue(wanted) is [_, ..] some ? some : [.. parts.Keys])
    {
        Console.WriteLine($"\n## {part}\n");
        await parts[part](bench);
    }
});
return await root.Parse(args).InvokeAsync();
