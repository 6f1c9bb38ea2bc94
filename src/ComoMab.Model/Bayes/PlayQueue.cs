namespace ComoMab.Model;

/// <summary>One arm of one decision in one objective.</summary>
/// <param name="Key">Its round, or that of the play before it in the queue if that is later.</param>
/// <param name="Round">Its decision's round.</param>
/// <param name="Arm">The arm's index in the run's table.</param>
/// <param name="Lead">By how much it was expected to exceed the arm's mean, at the level 1.</param>
/// <param name="Value">What it counts as so far; NaN once it is cancelled.</param>
internal record struct Play(long Key, long Round, int Arm, Lead Lead, double Value);

/// <summary>By how much a play is expected to exceed its arm's mean so far.</summary>
/// <param name="Luck">For the arm's luck, which makes that mean flatter it.</param>
/// <param name="Context">On top of that, by the regression on its context.</param>
/// <param name="Trees">On top of both, as far as each is believed, by its trees.</param>
internal readonly record struct Lead(float Luck, float Context, float Trees)
{
    public Lead Times(double factor) => new((float)(Luck * factor), (float)(Context * factor), (float)(Trees * factor));
}

/// <summary>
/// The recent plays, numbered in the order in which they came. Copy-on-write: forks share its chunks until one of them writes.
/// </summary>
internal sealed class PlayQueue
{
    private const int ChunkSize = 32;

    private RoundMap<Chunk> _chunks = new();
    private object _owner = new();

    /// <summary>The number of the oldest play.</summary>
    public long Start { get; private set; }

    /// <summary>The number of the next one.</summary>
    public long End { get; private set; }

    public ref readonly Play this[long number] => ref _chunks.Find(number / ChunkSize)!.Plays[number % ChunkSize];

    public PlayQueue Fork()
    {
        var fork = (PlayQueue)MemberwiseClone();
        fork._chunks = _chunks.Fork();
        fork._owner = new object();
        _owner = new object();
        return fork;
    }

    public void Add(Play play)
    {
        play.Key = End > Start ? Math.Max(play.Round, this[End - 1].Key) : play.Round;
        Writable(End++) = play;
    }

    public ref Play Writable(long number)
    {
        var chunk = _chunks.Find(number / ChunkSize);
        if (chunk?.Owner != _owner)
        {
            chunk = new Chunk(_owner, chunk is null ? new Play[ChunkSize] : [.. chunk.Plays]);
            _chunks.Set(number / ChunkSize, chunk);
        }

        return ref chunk.Plays[number % ChunkSize];
    }

    /// <summary>The number of an arm's play in a round; negative if it is gone, or came after those of a later round.</summary>
    public long Find(long round, int arm)
    {
        var low = Start;
        for (var high = End; low < high;)
        {
            var middle = (low + high) / 2;
            low = this[middle].Key < round ? middle + 1 : low;
            high = low > middle ? high : middle;
        }

        for (; low < End && this[low].Key == round; low++)
        {
            if (this[low].Arm == arm && this[low].Round == round && !double.IsNaN(this[low].Value))
            {
                return low;
            }
        }

        return -1;
    }

    public void DropBefore(long number)
    {
        for (var chunk = Start / ChunkSize; chunk < number / ChunkSize; chunk++)
        {
            _chunks.Set(chunk, null);
        }

        Start = number;
    }

    public void Write(SnapshotWriter writer)
    {
        writer.Write(Start);
        writer.Write(End);
        foreach (var (index, chunk) in Start < End ? _chunks.From(0) : [])
        {
            var first = index * ChunkSize;
            writer.WriteAll<Play>(chunk.Plays.AsSpan((int)(Math.Max(Start, first) - first)..(int)Math.Min(ChunkSize, End - first)));
        }
    }

    /// <summary>Fills an empty queue.</summary>
    public void Read(SnapshotReader reader)
    {
        Start = reader.Read<long>();
        End = reader.Read<long>();
        for (var number = Start; number < End;)
        {
            foreach (var play in reader.ReadAll<Play>())
            {
                Writable(number++) = play;
            }
        }
    }

    private sealed record Chunk(object Owner, Play[] Plays);
}
