using System.Text;

namespace ComoMab.App.Tests;

public class CodecTests
{
    [SeededProperty(MaxTest = 60)]
    public void Simulated_events_round_trip(Draws draws, ulong runSeed)
    {
        var story = Story.Simulated(Sketch.AnyWithSettings(draws.Random()), 30, ~runSeed, delay: (int)(runSeed & 7));
        var (writer, reader, problem) = (new EventWriter(), new EventReader(), story.State.View!.Setup);

        Assert.Equal(
            story.Events,
            story.Events.Select((e, at) => reader.Read(writer.Write(at, e, problem), at, at == 0 ? null : problem)));
    }

    [Fact]
    public void The_short_cut_for_plain_rounds_reads_only_what_the_JSON_reader_reads_alike()
    {
        var (random, writer, reader, taken) = (new Random(1), new EventWriter(), new EventReader(), 0);
        var marks = "0019-.eE,:\"\\[]{} n"u8.ToArray();
        for (var seed = 0UL; seed < 40; seed++)
        {
            var story = Story.Simulated(Sketch.AnyWithSettings(random), 20, seed);
            foreach (var (at, happened) in story.Events.Index().Skip(1))
            {
                var whole = writer.Write(at, happened, story.State.Run.Setup).ToArray();
                for (var edit = 0; edit < 100; edit++)
                {
                    var place = random.Next(whole.Length);
                    byte[] body = edit == 0 ? whole
                        : [.. whole[..place], .. random.GetItems(marks, random.Next(2)), .. whole[(place + random.Next(2))..]];
                    if (new PlainRounds(body, story.State.Run.Setup).Read(at) is { } read)
                    {
                        taken += body.SequenceEqual(whole) ? 0 : 1;
                        Assert.Equal(reader.ReadJson(body, at, story.State.Run.Setup), read);
                    }
                }
            }
        }

        Assert.InRange(taken, 500, int.MaxValue);
    }

    [Fact]
    public async Task Live_events_of_every_type_round_trip()
    {
        var types = new HashSet<Type>();
        foreach (var random in Enumerable.Range(0, 20).Select(seed => new Random(seed)))
        {
            var lab = new Lab();
            await lab.ImproviseAsync(Sketch.AnyWithSettings(random), random, 120);
            await lab.Runs.Live("r").CloseAsync().UnwrapAsync();
            var (writer, reader, state) = (new EventWriter(), new EventReader(), RunState.Initial);
            foreach (var (body, _) in await lab.ReadAsync("r", 0, default).SelectMany(block => block.Events())
                .ToListAsync())
            {
                var happened = reader.Read(body.Span, state.View?.EventCount ?? 0, state.View?.Setup);
                state = Decider.Default.Evolve(state, happened);
                types.Add(happened.GetType());
                Assert.Equal(
                    body.ToArray(), writer.Write(state.Run.EventCount - 1, happened, state.View!.Setup).ToArray());
            }
        }

        Assert.Equal(
            typeof(RunEvent).Assembly.GetTypes().Where(type => type.BaseType == typeof(RunEvent)).ToHashSet(), types);
    }

    [Fact]
    public void A_decision_has_these_very_bytes()
    {
        var problem = Story.Simulated(
            Sketch.Equal(1, of: 2) with { Arms = [new() { Name = "é/\"<", Means = [0, 0] }, new() { Name = "b", Means = [0, 0] }] }, 0)
                .State.Run.Setup;
        var selected = new ActionSelected
        {
            Round = 3,
            Arms = [0],
            FrontSize = System.Numerics.BigInteger.Pow(10, 20),
            Probability = 1e-20,
            Opening = 0,
            Restriction = new() { Without = new Selected(new(["b"]), new([1])) },
            Key = "k\n",
            LimitsDropped = true,
            Clamped = true,
            Time = DateTimeOffset.FromUnixTimeMilliseconds(1_500),
        };

        var body = new EventWriter().Write(7, selected, problem);

        Assert.Equal(
            """{"position":7,"type":"ActionSelected","data":{"round":3,"arms":["\u00E9/\u0022\u003C"],"frontSize":"100000000000000000000","""
            + """ "sampling":"uniform","probability":1E-20,"opening":"\u00E9/\u0022\u003C","without":["b"],"key":"k\n",""".TrimStart()
            + """ "limitsDropped":true,"clamped":true,"time":"1970-01-01T00:00:01.500Z"}""".TrimStart(),
            Encoding.UTF8.GetString(body));
        Assert.Equal(selected, new EventReader().Read(body, 7, problem));
    }
}
