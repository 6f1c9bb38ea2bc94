using System.Runtime.InteropServices;

namespace ComoMab.Projections;

/// <summary>One decision of a log, or several that are alike. Where a history names no rounds, it is one row of a decision.</summary>
internal struct LoggedDecision
{
    public AllowedActions AllowedActions;
    public RequestContext Context;

    /// <summary>Each row's weight in each objective; null if all are 1.</summary>
    public double[]? Weights;

    /// <summary>How many decisions it stands for, whose mean rewards its rows hold; 0 for one that was cancelled.</summary>
    public long Count;
    public int FirstRow, RowCount;

    /// <summary>A random number from 0 to 1, by which a sample is taken where scoring all would be too much work.</summary>
    public float Lot;

    /// <summary>The chance that it had to go to the holdout.</summary>
    public float HoldoutShare;

    /// <summary>The bucket of its user, from 1; 0 if it has none.</summary>
    public ushort User;

    /// <summary>Which of the log's random parts it is in.</summary>
    public byte Block;
    public bool IsHoldout;

    /// <summary>Whether it could have gone to the run's last baseline, and so counts towards the lift.</summary>
    public bool IsCompared;

    /// <summary>Whether its errors may go with those of the one before, as rows of one decision do.</summary>
    public bool Continues;
}

/// <summary>Decisions with their rewards and chances, in columns. A <em>row</em> is one arm of one decision.</summary>
/// <param name="source">The run's ID, or the file.</param>
/// <param name="place">That as a refusal names it.</param>
/// <param name="setup">The arms, objectives and preference.</param>
/// <param name="seed">What the evaluation's random draws derive from.</param>
internal sealed class DecisionLog(string source, string place, Setup setup, ulong seed)
{
    public const int BlockCount = 6;

    private const int MostSharedContexts = 1 << 14;
    private const int BytesPerPart = 32;

    /// <summary>A list that grows takes three times its size for a moment, and the models need room too.</summary>
    private readonly long _mostBytes = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 4;
    private readonly List<LoggedDecision> _decisions = [];
    private readonly List<int> _arms = [];
    private readonly List<double> _rewards = [];
    private readonly List<double> _inverseChances = [];
    private readonly Dictionary<RequestContext, RequestContext> _contexts = [];
    private readonly SeededRandom _random = new SeededRandom(seed).At(-1, Purpose.Holdout);
    private long _bytes;

    public string Source => source;

    public string Place => place;

    public ulong Seed => seed;

    /// <summary>The newest set-up.</summary>
    public Setup Setup { get; set; } = setup;

    public int ObjectiveCount { get; } = setup.Objectives.Count;

    /// <summary>What share of a decision each entry is: 1, or 1 / K where K rows count as one.</summary>
    public double EntrySize { get; set; } = 1;

    /// <summary>Whether the log lacked its chances, so that they are guessed from how often each arm was played.</summary>
    public bool HasEstimatedChances { get; set; }

    public AllowedActionsCache AllowedActionsCache { get; } = new(seed);

    public List<string> Notes { get; } = [];

    /// <summary>Why no target can be judged on it, however long it is.</summary>
    public List<string> Doubts { get; } = [];

    public Span<LoggedDecision> Decisions => CollectionsMarshal.AsSpan(_decisions);

    public Span<int> Arms => CollectionsMarshal.AsSpan(_arms);

    /// <summary>For each row, 1 over the chance that its decision held its arm, or an unbiased estimate of that.</summary>
    public Span<double> InverseChances => CollectionsMarshal.AsSpan(_inverseChances);

    /// <summary>A row's reward in each objective; NaN for none.</summary>
    public Span<double> RewardsOf(int row) => CollectionsMarshal.AsSpan(_rewards).Slice(row * ObjectiveCount, ObjectiveCount);

    /// <summary>Starts a decision, in a random block unless it continues the last. Its rows follow.</summary>
    public ref LoggedDecision Begin(AllowedActions allowed, RequestContext context, long count = 1, bool continues = false)
    {
        Hold(System.Runtime.CompilerServices.Unsafe.SizeOf<LoggedDecision>());
        var (block, lot) = continues ? (_decisions[^1].Block, _decisions[^1].Lot)
            : ((byte)_random.NextBelow(BlockCount), (float)_random.NextDouble());
        _decisions.Add(new LoggedDecision
        {
            AllowedActions = allowed,
            Context = context,
            Count = count,
            FirstRow = _arms.Count,
            Lot = lot,
            Block = block,
            Continues = continues,
        });
        return ref Decisions[^1];
    }

    /// <summary>Gives the last decision its user, whose decisions all lie in one block.</summary>
    public void SetUser(ulong? user)
    {
        if (user is { } hash)
        {
            Decisions[^1].User = (ushort)(1 + (hash % ushort.MaxValue));
            Decisions[^1].Block = (byte)(StableHash.Of(Decisions[^1].User, seed) % BlockCount);
        }
    }

    public void AddRow(int arm, ReadOnlySpan<double> rewards, double inverseChance)
    {
        if (_rewards.Count > Array.MaxLength / 4)
        {
            throw Refuse.TooLarge(place, "It has more than 500 million values, which are too many to evaluate.", "Use a part of it.");
        }

        Hold(sizeof(int) + ((1 + rewards.Length) * sizeof(double)));
        _arms.Add(arm);
        _rewards.AddRange(rewards);
        _inverseChances.Add(inverseChance);
        Decisions[^1].RowCount++;
    }

    /// <summary>An equal context that the log holds already, or else this one, so that few contexts take little room and work.</summary>
    public RequestContext Shared(RequestContext context)
    {
        if (context.Count == 0)
        {
            return RequestContext.Empty;
        }

        if (_contexts.TryGetValue(context, out var known))
        {
            return known;
        }

        Hold((BytesPerPart * (2 + context.Count)) + (sizeof(double) * context.ListLength));
        return _contexts.Count < MostSharedContexts ? _contexts[context] = context : context;
    }

    /// <summary>Counts memory that is about to be held for the log, and refuses a log that would fill the heap.</summary>
    public void Hold(int bytes)
    {
        _bytes += bytes;
        if (_bytes > _mostBytes)
        {
            throw Refuse.TooLarge(
                place,
                $"Its first {Refuse.Count(_arms.Count)} rows take {Refuse.Count(_mostBytes >> 20)} MB, which is all that an evaluation "
                    + "may hold: a quarter of the program's memory.",
                "Evaluate it with more memory, or use a part of it.");
        }
    }

    /// <summary>The weights of an action of a list; null if all are 1.</summary>
    public double[]? WeightsOf(ActionSet actions, Choice action)
    {
        var weights = new double[action.Item < 0 ? 0 : action.Arms.Count * ObjectiveCount];
        for (var cell = 0; cell < weights.Length; cell++)
        {
            weights[cell] = actions.WeightOf(action, cell / ObjectiveCount, cell % ObjectiveCount);
        }

        return weights.AsSpan().ContainsAnyExcept(1) ? weights : null;
    }
}
