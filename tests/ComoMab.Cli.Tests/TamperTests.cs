using System.Text.RegularExpressions;

namespace ComoMab.Cli.Tests;

public sealed class TamperTests : IDisposable
{
    private const int EditsOfEachKind = 200;

    private readonly Rig _rig = new();

    public void Dispose() => _rig.Dispose();

    [Theory]
    [InlineData("change")]
    [InlineData("drop")]
    [InlineData("drop and re-hash")]
    [InlineData("repeat")]
    [InlineData("reorder")]
    [InlineData("cut short")]
    [InlineData("forge")]
    public async Task Every_edit_gives_exit_1_at_its_position(string kind)
    {
        var head = (await _rig.JsonAsync("run", Rig.Wireless, "--id", "r", "--rounds", "60")).Text("head");
        var sound = Forgery.Lines((await _rig.CallAsync("export", "r")).Output);
        var random = new Random(kind.Length);
        Assert.Equal(
            head,
            (await _rig.JsonAsync("verify", _rig.Files.Write("sound.jsonl", string.Join('\n', sound)), "--head", head))
                .Text("head"));

        for (var edit = 0; edit < EditsOfEachKind; edit++)
        {
            var (lines, position) = Edit(kind, sound, random);
            string[] receipt = kind == "cut short" ? ["--head", head] : [];
            var outcome = await _rig.CallAsync(
                ["verify", _rig.Files.Write("edited.jsonl", string.Join('\n', lines)), "--json", .. receipt]);

            Assert.Equal(
                (1, "false", $"{position}"), (outcome.Code, outcome.Text("ok"), outcome.Text("firstBadPosition")));
            Assert.NotEmpty(outcome.Text("reason"));
        }
    }

    private static (List<string> Lines, int Position) Edit(string kind, List<string> lines, Random random)
    {
        var at = random.Next(lines.Count - 1);
        var (column, other) = (random.Next(lines[at].Length), random.Next(at + 1, lines.Count));
        var character = (char)('!' + ((lines[at][column] - '!' + random.Next(1, 94)) % 94));
        return kind switch
        {
            "change" =>
                ([.. lines[..at], $"{lines[at][..column]}{character}{lines[at][(column + 1)..]}", .. lines[(at
                    + 1)..]], at),
            "drop" => ([.. lines[..at], .. lines[(at + 1)..]], at),
            "drop and re-hash" => (Forgery.Chained(lines.Where((_, index) => index != at).Select(Forgery.BodyOf)
                .Select((body, index) => Regex.Replace(body, "^{\"position\":\\d+", $"{{\"position\":{index}"))), at),
            "repeat" => ([.. lines[..other], lines[at], .. lines[other..]], other),
            "reorder" =>
                ([.. lines.Select(
                    (line, index) => index == at ? lines[other] : index == other ? lines[at] : line)], at),
            "cut short" => (lines[..at], at),
            _ => (Forgery.Rehashed(lines, at | 1, AnotherRate), at | 1),
        };

        // The action stays feasible, so only deriving the decision again can tell.
        static string AnotherRate(string body) =>
            new Regex("/r(\\d)").Replace(body, rate => $"/r{((rate.Value[2] - '0') % 3) + 1}", 1);
    }
}
