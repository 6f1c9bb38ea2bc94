using System.Security.Cryptography;

namespace ComoMab.App.Tests;

public sealed class DataFileTests : IDisposable
{
    private const string ByArm = $$"""
        { {{SampleFiles.Objectives}}, "actions": { "kind": "choose" },
          "environment": { "kind": "trace", "file": "data.csv" } }
        """;

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [MemberData(nameof(SavedForms.Names), MemberType = typeof(SavedForms))]
    public void Every_table_reads_the_same_however_it_is_saved(string form) => ReadsTheSame(table => SavedForms.Save(form, table));

    [Theory]
    [MemberData(nameof(OtherFormats.Names), MemberType = typeof(OtherFormats))]
    public void Every_table_reads_the_same_in_every_format(string format) => ReadsTheSame(table => OtherFormats.Save(format, table));

    [Fact]
    public void An_arms_table_gives_means_and_columns() => Assert.Equal(
        new Arm { Name = "café", Means = [0.25, 40.125] }.WithColumn("band", "2.4").WithColumn("price", "4.75"),
        _scratch.ReadSample(nameof(SampleFiles.Arms)).Arms[0]);

    [Fact]
    public void Arms_to_add_come_from_json_or_csv_alike()
    {
        Objective[] objectives = [new() { Name = "p" }];
        Arm[] expected = [new Arm { Name = "c" }.WithColumn("band", "5")];
        Assert.Equal(expected, ReadArms(_scratch.Write("a.JSON", """[{ "name": "c", "band": 5 }]"""), objectives));
        Assert.Equal(expected, ReadArms(_scratch.Write("a.txt", "Band\tName\n5\tc"), objectives));
    }

    [Fact]
    public void A_header_may_be_wrapped_within_its_cell() => Assert.Equal(
        [new Arm { Name = "c", Means = [1] }.WithColumn("list price", "5")],
        ReadArms(
            _scratch.Write("a.csv", "Menu\n\"List\r\nprice\",name,\"hit\nrate\"\n5,c,1"),
            [new() { Name = "hit rate" }]));

    [Fact]
    public void A_trace_makes_its_arms_and_their_true_means()
    {
        var scenario = _scratch.ReadSample(nameof(SampleFiles.Trace));
        var trace = Assert.IsType<TraceRewards>(scenario.Environment);
        Assert.Equal(
            [
                new Arm { Name = "Zürich/2.4", Means = [0.5, 25.0625] }.WithColumn("site", "Zürich").WithColumn(
                    "band", "2.4"),
                new Arm { Name = "Œuf/5", Means = [0.5, 7] }.WithColumn("site", "Œuf").WithColumn("band", "5"),
            ],
            scenario.Arms);
        Assert.Equal([0.25, 40.125, 0.75, 10], trace.Rows![0]);
        Assert.Equal(
            Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(_scratch.PathOf("data.csv")))), trace.Sha256);
    }

    [Theory]
    [InlineData("""["Œuf/5"]""")]
    [InlineData("""[{ "name": "mine", "site": "Œuf", "band": 5.0, "p": 1, "ms": 1 }]""")]
    public void Listed_arms_take_their_rows_by_name_or_by_columns(string arms) => Assert.Equal(
        [0.5, 7],
        Assert.Single(Read(WithArms(SampleFiles.Trace, arms), SampleFiles.All["Trace"].Table).Arms).Means);

    [SkippableFact]
    public void Labels_that_differ_only_in_how_a_program_wrote_them_are_one()
    {
        Skip.If("e\u0301".IsNormalized(), ".NET runs without its Unicode data, in globalization-invariant mode.");
        var arms = Read(
            SampleFiles.Trace, "site,band,p,ms\nSão Tomé,11,0,0\nSa\u0303o\u00A0Tome\u0301,11.0,1,0\nx,11.0,1,0").Arms;
        Assert.Equal([("São Tomé/11", 0.5), ("x/11", 1)], arms.Select(arm => (arm.Name, arm.Means![0])));
    }

    [Fact]
    public void An_exported_run_is_a_trace_though_rewards_are_missing() => Assert.Equal(
        [("=1+1", new ValueList<double>([0.5, 8])), ("1.0", new([1, 1])), ("1", new([0, 0]))],
        Read(ByArm, "round,arm,p,ms\n1,'=1+1,1,\n2,'=1+1,0,8\n2,1.0,1,1\n3,1,0,0").Arms
            .Select(arm => (arm.Name, arm.Means!.ToValueList())));

    [Fact]
    public void History_is_summed_up_for_each_objective_apart() => Assert.Equal(
        [new Sample { Count = 4, Mean = 0.25, Variance = 0.1875 }, new Sample { Count = 2, Mean = 20, Variance = 100 }],
        Assert.Single(Read(
            WithArms(SampleFiles.History, """["a/1", "b/1"]"""), "site,band,p,ms\na,1,1,10\na,1,0,\na,1,0,30\na,1,0,")
            .History!.Arms).Samples,
        (a, b) => (a.Count, a.Mean) == (b.Count, b.Mean) && Math.Abs(a.Variance - b.Variance) < 1e-12);

    [Fact]
    public void Users_who_look_alike_get_a_notice() => Assert.Contains(
        "\"ann\" and \"Ann\" under \"who\" differ only in letter case",
        Assert.Single(Read(SampleFiles.Audience, "who,film,stars\nann,x,5\nAnn,y,1").Notices));

    [Fact]
    public void An_item_that_a_user_did_not_rate_is_not_liked()
    {
        var (json, table) = SampleFiles.All[nameof(SampleFiles.Audience)];
        Assert.Equal(["100", "010"], Assert.IsType<AudienceRewards>(Read(json, table).Environment).Likes!);
        Assert.Equal(
            [1 / 3.0, 2 / 9.0],
            Assert.Single(Read(WithArms(json.Replace("cosine", "variance"), """["Up"]"""), table).Arms).Means);
    }

    [Theory]
    [InlineData(
        "Arms", null, "name,p,ms\na,0,0\n\na,1,1", "line 4, column \"name\": The arm \"a\" is repeated from line 2")]
    [InlineData("Arms", null, "name,p,ms\na,inf,0", "line 2, column \"p\" (arm \"a\"): \"inf\" is not a finite")]
    [InlineData("Arms", null, "name,p,ms\na,0,", "line 2, column \"ms\" (arm \"a\"): The cell is empty")]
    [InlineData("Arms", null, "name,p,mss\na,0,0", "line 1: There is no column \"ms\". Did you mean \"mss\"?")]
    [InlineData("Arms", null, "name,p,ms,price\na,0,0,free", "line 2, column \"price\": \"free\" is not")]
    [InlineData("Arms", null, "name,p,ms\na,0,1\nb,0,2\nTotal,0,3", "line 4: The last row, \"Total\", looks like")]
    [InlineData("Trace", null, "site,band,p,ms\na,1,,1", "line 2, column \"p\": The cell is empty")]
    [InlineData("Trace", null, "site,band,p,ms\na,1,0,1\na,1,0,100", "line 3, column \"ms\": 100 is outside")]
    [InlineData("Trace", null, "site,band,p,ms\na/b,c,0,1\na,b/c,0,1", "arm \"a/b/c\": The name is repeated")]
    [InlineData("Trace", "[\"a/1\", \"b/1\"]", "site,band,p,ms\na,1,0,1", "No row is about the arm \"b/1\"")]
    [InlineData(
        "Trace", "[\"a/1\"]", "site,band,p,ms\na,1,0,1\nA,1,0,1", "line 3, column \"site\": There is no arm \"A/1\"")]
    [InlineData("History", "[\"a/1\"]", "site,band,p,ms\na,2,0,1", "There is no arm \"a/2\". Did you mean \"a/1\"?")]
    [InlineData(
        "Audience", null, "who,film,stars\na,x,5\na,x,1", "line 3: The user \"a\" both likes and dislikes \"x\"")]
    [InlineData("Audience", "[\"y\"]", "who,film,stars\na,x,5", "Nobody rated the item \"y\"")]
    public void Doubtful_data_is_refused_by_its_place_and_cause(
        string sample, string? arms, string table, string expected)
    {
        var json = arms is null ? SampleFiles.All[sample].Json : WithArms(SampleFiles.All[sample].Json, arms);
        Assert.Contains(expected, Assert.Throws<RefusalException>(() => Read(json, table)).Message);
    }

    private static string WithArms(string json, string arms) => $"{{ \"arms\": {arms},{json[1..]}";

    private void ReadsTheSame(Func<string, byte[]> save) =>
        Assert.All(SampleFiles.All.Where(sample => sample.Value.Table.Length > 0), sample =>
        {
            var plain = _scratch.ReadSample(sample.Key);
            File.WriteAllBytes(_scratch.PathOf("data.csv"), save(sample.Value.Table));

            var saved = ScenarioFile.Read(_scratch.PathOf("s.json")).Unwrap();

            Assert.Equal(plain.Arms, saved.Arms);
            Assert.Equal(plain.History?.Arms, saved.History?.Arms);
            Assert.Equal((plain.Environment as TraceRewards)?.Rows, (saved.Environment as TraceRewards)?.Rows);
            Assert.Equal((plain.Environment as AudienceRewards)?.Likes, (saved.Environment as AudienceRewards)?.Likes);
        });

    private Scenario Read(string json, string table) => ScenarioFile.Read(_scratch.WriteScenario(json, table)).Unwrap();

    private static IReadOnlyList<Arm> ReadArms(string path, IReadOnlyList<Objective> objectives) => ScenarioArms.ReadFile(
        new TableFile(path), new Scenario { Objectives = objectives, Actions = ChooseActions.Exactly(1) }, ["name"], skip: []);
}
