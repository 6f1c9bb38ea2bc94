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

    [Theory]
    [InlineData("gzip")]
    [InlineData("JSON Lines")]
    [InlineData("Parquet")]
    [InlineData("workbook")]
    public void Random_bytes_in_a_table_of_another_format(string format) =>
        SurviveAsData(
            SampleFiles.Trace, Damaged(OtherFormats.Save(format, SampleFiles.All["Trace"].Table), keepsLength: format != "JSON Lines"));

    [Theory]
    [InlineData("polars.parquet")]
    [InlineData("pyarrow-delta.parquet")]
    public void Random_bytes_in_what_another_program_wrote(string name) =>
        SurviveAsData(FormatTests.Written, Damaged(File.ReadAllBytes(FormatTests.PathOf(name)), keepsLength: true));

    /// <summary>The archive stays sound, so that the damage reaches the readers of its parts.</summary>
    [Fact]
    public void Random_bytes_in_the_parts_of_a_workbook()
    {
        var parts = OtherFormats.Parts(OtherFormats.Sheet(SampleFiles.All["Trace"].Table));
        SurviveAsData(
            SampleFiles.Trace, parts.Keys.SelectMany(hit => Damaged(parts[hit]).Take(hit == OtherFormats.SheetPart ? Mutants : 40)
            .Select(mutant =>
                OtherFormats.Zip(parts.Select(part => (part.Key, part.Key == hit ? mutant : Encoding.UTF8.GetBytes(part.Value)))))));
    }

    [Theory]
    [InlineData(
        """ "count": "n", "totals": true, "probability": "q", "round": "page" """, "arm,n,p,q,page,size\na,20,3,0.5,1,7\nb,9,0:03,1,1,")]
    [InlineData(""" "layout": "wide", "count": "n", "skip": "t" """, "t,a,b,n,size\n1,0.5,PT1S,20,7\n2,,1,3,8")]
    public void Random_bytes_in_aggregated_and_wide_tables(string keys, string table) => SurviveAsData(
        $$"""
        { "objectives": [{ "name": "p", "unit": "s", "outOfRange": "clamp" }], "actions": { "kind": "choose" },
          "context": { "size": "number" }, "history": { "file": "data.csv", {{keys}} } }
        """,
        Damaged(table));

    [Fact]
    public void Random_bytes_in_a_table_to_draft_a_scenario_for() => Survive(
        Damaged("Title\nitem,slot,impressions,clicks,time,device\na,1,20,3,1:05.5,x\nb,2,9,0,2 s,y\nb,1,9,0,4 s,y\nTotal,,38,3,,"),
        mutant =>
        {
            File.WriteAllBytes(_scratch.PathOf("data.csv"), mutant);
            var path = _scratch.PathOf("s.json");
            return ScenarioDraft.For(
                _scratch.PathOf("data.csv"), path, new(), asked => asked.Guess, text => ScenarioJson.ReadAt(path, text))
                .Scenario;
        });

    [Fact]
    public void Random_bytes_in_observations()
    {
        var scenario = _scratch.ReadSample(nameof(SampleFiles.Listed));
        Survive(Damaged("round;arm;p;ms\n1;a;50%;1,5\n2;\"b\";;7"), mutant =>
        {
            File.WriteAllBytes(_scratch.PathOf("o.csv"), mutant);
            Assert.All(ObservationsFile.Read(new(_scratch.PathOf("o.csv")), scenario.Objectives), row => Assert.True(
                row.Round > 0
                    && row.Values.Zip(scenario.Objectives).All(p => p.First is not { } x || p.Second.Admits(x))));
            return scenario;
        });
    }

    private static IEnumerable<string> Misplaced(string json) => s_values
        .SelectMany(value => JsonEdits.AtEveryValue(json, node => node.ReplaceWith(JsonNode.Parse(value))))
        .Concat(JsonEdits.AtEveryValue(json, JsonEdits.Remove));

    private static IEnumerable<byte[]> Damaged(string text) => Damaged(Encoding.UTF8.GetBytes(text), keepsLength: false);

    /// <summary>A format with offsets in it is refused at once if its length changes.</summary>
    private static IEnumerable<byte[]> Damaged(byte[] sound, bool keepsLength) => Enumerable.Range(0, Mutants).Select(seed =>
    {
        var (random, bytes) = (new Random(seed), sound.ToList());
        for (var edits = random.Next(1, 4); edits > 0; edits--)
        {
            if (keepsLength)
            {
                bytes[random.Next(bytes.Count)] ^= (byte)(random.Next(2) == 0 ? 1 << random.Next(8) : random.Next(256));
                continue;
            }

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

    private void SurviveAsData(string json, IEnumerable<byte[]> mutants)
    {
        var path = _scratch.Write("s.json", json);
        Survive(mutants, mutant =>
        {
            File.WriteAllBytes(_scratch.PathOf("data.csv"), mutant);
            return ScenarioFile.Read(path).Unwrap();
        });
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
