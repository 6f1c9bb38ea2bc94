using System.Globalization;

namespace ComoMab.App.Tests;

public sealed class ScenarioFileTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Every_key_lands_where_it_belongs() => Assert.Equal(
        new Scenario
        {
            Name = "listed",
            Objectives = [new() { Name = "p" }, new() { Name = "ms", Goal = Goal.Min, High = 99, Unit = "ms" }],
            Arms =
            [
                new Arm { Name = "a", Means = [0.1, 40] }.WithColumn("size", "2"),
                new Arm { Name = "é", Means = [1, 0.5] }.WithColumn("size", "10"),
            ],
            Actions = new ListActions
            {
                Items =
                [
                    [new() { Arm = "a" }, new() { Arm = "é" }],
                    [new() { Arm = "a", Weights = [0.5] }],
                    [new() { Arm = "é", Weights = [1, 2] }],
                ],
            },
            Environment = new BetaRewards { Concentration = 20 },
            Policy = new() { Name = "como-ts", Horizon = 1000, FrontSize = 9, HalfLife = 50.5 },
            Sampling = Sampling.Weighted,
            Feedback = new() { WaitTime = TimeSpan.FromMinutes(90), Default = [0, null], Ignore = [false, true] },
            Prefer = new()
            {
                Weights = new Dictionary<string, double> { ["p"] = 3, ["ms"] = 1 },
                ArmAtLeast = new Dictionary<string, double> { ["p"] = 0.1 },
                ArmAtMost = new Dictionary<string, double> { ["ms"] = 80 },
            },
        },
        ScenarioFile.Parse(SampleFiles.Listed).Unwrap());

    [Fact]
    public void Comments_trailing_commas_and_short_forms_are_allowed() => Assert.Equal(
        new Scenario
        {
            Objectives = [new() { Name = "x" }, new() { Name = "y" }],
            Arms = [new() { Name = "a" }, new() { Name = "7" }],
            Actions = new ChooseActions(),
            Feedback = new() { Default = [0, 0] },
        },
        ScenarioFile.Parse("""
            { "objectives": [{ "name": "x" }, { "name": "y" },], // two
              "arms": ["a", 7], /* live */ "actions": { "kind": "choose" }, "feedback": { "default": 0 }, }
            """).Unwrap());

    [Theory]
    [InlineData("byte-order mark")]
    [InlineData("UTF-16")]
    [InlineData("UTF-16, big-endian")]
    [InlineData("Windows-1252")]
    [InlineData("CRLF")]
    [InlineData("CR")]
    public void A_scenario_reads_the_same_in_any_encoding(string form)
    {
        File.WriteAllBytes(_scratch.PathOf("s.json"), SavedForms.Save(form, "// é\n" + SampleFiles.Listed));
        Assert.Equal(
            ScenarioFile.Parse(SampleFiles.Listed).Unwrap(), ScenarioFile.Read(_scratch.PathOf("s.json")).Unwrap());
    }

    [Theory]
    [InlineData("\"sampling\"", "\"samplng\"", "s.json: The key \"samplng\" is unknown. Did you mean \"sampling\"?")]
    [InlineData(
        "\"halfLife\"", "\"halflife\"", "s.json, policy: The key \"halflife\" is unknown. Did you mean \"halfLife\"?")]
    [InlineData("\"kind\": \"beta\"", "\"kinds\": \"beta\"", "Did you mean \"kind\"?")]
    [InlineData("\"beta\"", "\"betta\"", "s.json, environment.kind: \"betta\" is unknown. Did you mean \"beta\"?")]
    [InlineData(", \"concentration\": 20", "", "s.json, environment: The key \"concentration\" is missing.")]
    [InlineData("\"size\": 2", "\"p\": 2", "s.json, arms[0]: The key \"p\" is repeated.")]
    [InlineData("\"ms\": 40", "\"mss\": 40",
        "arms[0] (arm \"a\"): It has no mean for the objective \"ms\". Did you mean \"mss\"?")]
    [InlineData("\"ms\": 40", "\"ms\": 100", "s.json, arms[0].ms (arm \"a\"): 100 is outside the range [0, 99]")]
    [InlineData("\"ms\": 40", "\"ms\": 1e999", "s.json, arms[0].ms (arm \"a\"): Infinity is outside")]
    [InlineData("\"ms\": 40", "\"ms\": \"NaN\"", "s.json, arms[0].ms (arm \"a\"): The text \"NaN\" does not fit")]
    [InlineData("\"ms\": 40", "\"ms\": NaN", "s.json, line 2, column 43: This is not valid JSON at \"NaN")]
    [InlineData("\"name\": \"é\"", "\"name\": \"a\"", "s.json, arm \"a\": The name is repeated.")]
    [InlineData("\"name\": \"é\"", "\"name\": \"\\ud800\"", "s.json, arms[1].name: A text is not valid Unicode.")]
    [InlineData("[0, 99]", "[99]", "s.json, objectives[1].range: A list of 1 does not fit")]
    [InlineData("1e3", "2.5", "s.json, policy.horizon: 2.5 does not fit here. Give a whole number.")]
    [InlineData("1h 30m", "10", "s.json, feedback.wait: The text \"10\" does not fit")]
    [InlineData("1h 30m", "999999999999d", "s.json, feedback.wait: The wait is not")]
    [InlineData("80 } } }", "80 } }", "The JSON ends too soon.")]
    [InlineData("[1, 2]", "[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[", "nested deeper than the limit of 32")]
    public void A_fault_is_refused_by_its_place_and_cause(string sound, string broken, string expected) =>
        Assert.Contains(
            expected,
            ScenarioFile.Read(_scratch.Write("s.json", SampleFiles.Listed.Replace(sound, broken))).ErrorValue.Message);

    [Fact]
    public void A_missing_file_is_named()
    {
        Assert.Contains(
            "none.json: There is no such file", ScenarioFile.Read(_scratch.PathOf("none.json")).ErrorValue.Message);
        Assert.Contains("This is a folder", ScenarioFile.Read(_scratch.Folder).ErrorValue.Message);
        Assert.Equal(
            $"There is no file {_scratch.PathOf("data.csv")}.",
            ScenarioFile.Read(_scratch.Write("s.json", SampleFiles.Trace)).ErrorValue.Problem);
    }

    [Theory]
    [InlineData(nameof(SampleFiles.Arms))]
    [InlineData(nameof(SampleFiles.Trace))]
    [InlineData(nameof(SampleFiles.History))]
    [InlineData(nameof(SampleFiles.Audience))]
    public void An_inline_scenario_cannot_reach_a_file(string sample)
    {
        var (json, table) = SampleFiles.All[sample];
        var path = _scratch.Write("data.csv", table).Replace('\\', '/');
        Assert.Equal(
            "An inline scenario cannot name a file.",
            ScenarioFile.Parse(json.Replace("data.csv", path)).ErrorValue.Problem);
    }

    [Fact]
    public void Json_with_too_many_values_is_refused_before_it_is_parsed() => Assert.Contains(
        "limit of 12,000,000",
        ScenarioFile.Parse($"[{string.Concat(Enumerable.Repeat("0,", FileLimits.JsonTokens))}]").ErrorValue.Message);

    [Theory]
    [MemberData(nameof(SampleFiles.Names), MemberType = typeof(SampleFiles))]
    public void No_result_depends_on_the_culture(string sample)
    {
        string Recorded() => Recording.Write(_scratch.ReadSample(sample), RecordedScenario.Write);
        var (expected, usual) = (Recorded(), CultureInfo.CurrentCulture);
        CultureInfo.CurrentCulture = new CultureInfo("", useUserOverride: false)
        {
            NumberFormat = { NumberDecimalSeparator = ",", NumberGroupSeparator = ".", NegativeSign = "~" },
        };
        try
        {
            Assert.Equal(expected, Recorded());
        }
        finally
        {
            CultureInfo.CurrentCulture = usual;
        }
    }
}
