using System.Text;
using System.Text.Json.Nodes;

namespace ComoMab.App.Tests;

/// <summary>Whatever is done to a file, it gives a scenario that works or a clean refusal.</summary>
public sealed class FileMutationTests : IDisposable
{
    private const int Mutants = 500;

    private static readonly string[] s_values =
    [
        "null", "true", "0", "-1", "0.5", "1e400", "1e-320", "1e99", "2147483648", "99999999999999999999999999999999",
        "\"\"", "\"a\"", "\"\\u0000\"", "[]", "[[]]", "[0,0]", "[null]", "{}", "{\"\":0}",
    ];

    private static readonly byte[][] s_fragments =
    [
        [0xFF], [0xC3], [0xED, 0xA0, 0x80], [0xEF, 0xBF, 0xBE],
        .. ", ; \t \" \"\" ' \n \r . - % e e999 1,234 1.234 $ \\ \\ud800 / // /* [ { } : \0 \u001b sep= 0 9999999999"
            .Split(' ').Select(Encoding.UTF8.GetBytes),
    ];

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [MemberData(nameof(SampleFiles.Names), MemberType = typeof(SampleFiles))]
    public void Any_value_in_any_place_of_a_scenario(string sample)
    {
        var (json, table) = SampleFiles.All[sample];
        _scratch.Write("data.csv", table);
        Survive(Misplaced(json), mutant => table.Length > 0
            ? ScenarioFile.Read(_scratch.Write("s.json", mutant)).Unwrap()
            : ScenarioFile.Parse(mutant).Unwrap());
    }

    [Theory]
    [MemberData(nameof(SampleFiles.Names), MemberType = typeof(SampleFiles))]
    public void Any_value_in_any_place_of_a_recorded_scenario(string sample) => Survive(
        Misplaced(Recording.Write(_scratch.ReadSample(sample), RecordedScenario.Write)),
        mutant => Recording.Read(mutant, RecordedScenario.Read));

    [Theory]
    [MemberData(nameof(SampleFiles.Names), MemberType = typeof(SampleFiles))]
    public void Random_bytes_in_a_scenario_or_its_table(string sample)
    {
        var (json, table) = SampleFiles.All[sample];
        var path = _scratch.WriteScenario(json, table);
        var (file, text) = table.Length > 0 ? (_scratch.PathOf("data.csv"), table) : (path, json);
        Survive(Damaged(text), mutant =>
        {
            File.WriteAllBytes(file, mutant);
            return ScenarioFile.Read(path).Unwrap();
        });
    }

    [Fact]
    public void Random_bytes_in_observations()
    {
        var scenario = _scratch.ReadSample(nameof(SampleFiles.Listed));
        Survive(Damaged("round;arm;p;ms\n1;a;50%;1,5\n2;\"b\";;7"), mutant =>
        {
            File.WriteAllBytes(_scratch.PathOf("o.csv"), mutant);
            Assert.All(ObservationsFile.Read(_scratch.PathOf("o.csv"), scenario.Objectives), row => Assert.True(
                row.Round > 0
                    && row.Values.Zip(scenario.Objectives).All(p => p.First is not { } x || p.Second.Admits(x))));
            return scenario;
        });
    }

    private static IEnumerable<string> Misplaced(string json) => s_values
        .SelectMany(value => JsonEdits.AtEveryValue(json, node => node.ReplaceWith(JsonNode.Parse(value))))
        .Concat(JsonEdits.AtEveryValue(json, JsonEdits.Remove));

    private static IEnumerable<byte[]> Damaged(string text) => Enumerable.Range(0, Mutants).Select(seed =>
    {
        var (random, bytes) = (new Random(seed), Encoding.UTF8.GetBytes(text).ToList());
        for (var edits = random.Next(1, 4); edits > 0; edits--)
        {
            var at = random.Next(bytes.Count + 1);
            bytes.RemoveRange(at, Math.Min(bytes.Count - at, random.Next(20) == 0 ? bytes.Count : random.Next(3)));
            bytes.InsertRange(
                at, random.Next(4) == 0 ? [(byte)random.Next(256)] : s_fragments[random.Next(s_fragments.Length)]);
        }

        return bytes.ToArray();
    });

    private static void Survive<T>(IEnumerable<T> mutants, Func<T, Scenario> read)
    {
        var (accepted, refused) = (0, 0);
        Assert.All(mutants, mutant =>
        {
            Scenario scenario;
            try
            {
                scenario = read(mutant);
            }
            catch (RefusalException e)
            {
                Assert.DoesNotContain(e.Message, char.IsControl);
                Assert.InRange(e.Message.Length, 20, 2000);
                refused++;
                return;
            }

            CheckWorks(scenario);
            accepted++;
        });
        Assert.True(accepted > 0 && refused > 0, $"{accepted} mutants were accepted and {refused} refused.");
    }

    private static void CheckWorks(Scenario scenario)
    {
        Assert.Equal(scenario.AsRecorded(), Recording.RoundTrip(scenario).AsRecorded());
        if (Environments.Create(scenario) is { } environment)
        {
            var trial =
                new Trial(scenario, seed: 0) { Round = 1, Arms = [.. Enumerable.Range(0, scenario.Arms.Count)] };
            var rewards = new double[scenario.Objectives.Count];
            foreach (var arm in trial.Arms)
            {
                environment.Draw(trial, arm, rewards);
                Assert.All(rewards.Zip(scenario.Objectives), pair => Assert.True(pair.Second.Admits(pair.First)));
            }
        }
    }
}
