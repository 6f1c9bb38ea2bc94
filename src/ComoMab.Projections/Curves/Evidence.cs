namespace ComoMab.Projections;

/// <summary>
/// What a report draws beside the curves. It holds folded runs, which nobody changes any more, so that learned fronts
/// are worked out only if a report is written.
/// </summary>
/// <param name="Slots">How plays were counted over the true front.</param>
/// <param name="Policies">One entry for each policy, in the order of the results.</param>
internal sealed record Evidence(FrontSlots Slots, IReadOnlyList<PolicyEvidence> Policies);

/// <param name="FirstRun">The policy's run with the first seed.</param>
/// <param name="FrontPlays">For each slot of the front, its share of the rounds on the front, over all runs.</param>
internal sealed record PolicyEvidence(RunProjection FirstRun, IReadOnlyList<Spread?> FrontPlays);
