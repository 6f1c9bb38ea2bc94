namespace ComoMab.Model;

/// <summary>
/// Learns what arms earn, and predicts it. It says nothing of how to explore or which action to pick: a <see cref="ModelPolicy"/> adds
/// those. It works in scores, where 0 is the worst end of an objective's range and 1 the best. A model is part of a run's state, so it
/// must give the same bits for the same outcomes on every machine, and <see cref="Predict"/> must change nothing.
/// </summary>
public interface IRewardModel
{
    /// <summary>Takes what one arm of one decision now counts as having earned.</summary>
    void Learn(ArmOutcome outcome);

    /// <summary>What each of some arms is expected to score in an objective, in their order.</summary>
    /// <param name="context">What the request told of itself.</param>
    /// <param name="candidates">The arms, by their indices in the run's table. It may have grown since the model was made.</param>
    /// <param name="objective">The objective's index.</param>
    IReadOnlyList<Prediction> Predict(RequestContext context, IReadOnlyList<int> candidates, int objective);

    /// <summary>
    /// A copy that learns by itself from here on. Earlier states of the run keep this one, and other threads may read it.
    /// </summary>
    IRewardModel Fork();
}

/// <summary>A change in what one arm of one decision counts as having scored in one objective.</summary>
public readonly record struct ArmOutcome
{
    /// <summary>The arm's index in the run's table.</summary>
    public int Arm { get; init; }

    /// <summary>The objective's index.</summary>
    public int Objective { get; init; }

    /// <summary>The decision's round.</summary>
    public long Round { get; init; }

    /// <summary>The decision's context.</summary>
    public RequestContext Context { get; init; }

    /// <summary>What it counts as from now on: a report, or until then the default. Null for nothing, as after a cancellation.</summary>
    public double? Score { get; init; }

    /// <summary>What it counted as until now, which the model should take back; null if this is its first score.</summary>
    public double? Replaces { get; init; }
}

/// <summary>What a model expects of an arm's mean score.</summary>
public readonly record struct Prediction
{
    /// <summary>The best estimate.</summary>
    public double Mean { get; init; }

    /// <summary>How unsure that is, as a standard deviation.</summary>
    public double Deviation { get; init; }

    /// <summary>A plausible mean: a normal draw.</summary>
    public double Draw(SeededRandom random)
    {
        ArgumentNullException.ThrowIfNull(random);
        return Mean + (Deviation * random.NextNormal());
    }
}
