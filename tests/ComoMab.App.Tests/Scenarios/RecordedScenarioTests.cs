using System.Text.Json.Nodes;

namespace ComoMab.App.Tests;

public sealed class RecordedScenarioTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [MemberData(nameof(SampleFiles.Names), MemberType = typeof(SampleFiles))]
    public void A_scenario_comes_back_without_its_data(string sample)
    {
        var scenario = _scratch.ReadSample(sample);
        Assert.Equal(scenario.AsRecorded(), Recording.RoundTrip(scenario));
    }

    [Theory]
    [MemberData(nameof(SampleFiles.Names), MemberType = typeof(SampleFiles))]
    public void The_recorded_bytes_never_change(string sample) => Assert.Equal(
        File.ReadLines(
            Path.Combine(Folders.Repository, "tests", "ComoMab.App.Tests", "Scenarios", "recorded-scenarios.jsonl"))
            .Single(line => JsonNode.Parse(line)![sample] is not null),
        $"{{\"{sample}\":{Recording.Write(_scratch.ReadSample(sample), RecordedScenario.Write)}}}");

    [Fact]
    public void History_is_recorded_as_statistics()
    {
        var history = _scratch.ReadSample(nameof(SampleFiles.History)).History!;
        Assert.Equal(
            history,
            Recording.Read(Recording.Write(history, RecordedScenario.WriteHistory), RecordedScenario.ReadHistory));
        Assert.Equal(
            """{"arms":[{"name":"\u0152uf/5","samples":[{"count":1,"mean":0.5,"variance":0},""" +
            """{"count":1,"mean":7,"variance":0}]}]}""",
            Recording.Write(new History { Arms = [history.Arms[1]] }, RecordedScenario.WriteHistory));
    }

    [Fact]
    public void Every_double_comes_back_bit_for_bit()
    {
        var random = new Random(3);
        double[] means =
        [
            -0.0, double.Epsilon, double.MaxValue,
            .. Enumerable.Range(0, 5000).Select(
                _ => BitConverter.Int64BitsToDouble(random.NextInt64(0x7FF0000000000000))),
        ];

        var json =
            Recording.Write<IReadOnlyList<Arm>>([new() { Name = "a", Means = means }], RecordedScenario.WriteArms);

        Assert.Equal(
            means.Select(BitConverter.DoubleToInt64Bits),
            Recording.Read(json, RecordedScenario.ReadArms)[0].Means!.Select(BitConverter.DoubleToInt64Bits));
    }
}
