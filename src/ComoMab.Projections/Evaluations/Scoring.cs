namespace ComoMab.Projections;

/// <summary>
/// Scores each decision of a log for each target, by the doubly robust estimator (Dudík, Langford and Li, 2011) taken arm by arm:
/// y = Σ s(a) m(a) + Σ over the logged arms of s(a) / p(a) × (reward − m(a)). Here s is the target's share of an arm, p the chance
/// that the logged action held it, and m a model's mean for it. Rewards add up over arms, so no whole action needs a chance.
/// </summary>
/// <remarks>
/// The decisions are dealt into blocks, and no block is scored with a model that learned from it. The target <c>learned</c> is scored
/// on each block but the first two, as learned from the blocks before that one. Its errors are then uncorrelated (progressive
/// validation; Blum, Kalai and Langford, 1999). Under the usual folds, where each is scored as learned from all the others, a lucky
/// arm wins in every fold and is then scored on the very rows that made it win.
/// </remarks>
internal sealed class Scoring
{
    private readonly DecisionLog _log;
    private readonly Target[] _targets;
    private readonly double[] _loggedWeights;
    private readonly int _width;

    /// <param name="log">The log.</param>
    /// <param name="targets">The targets, with <c>logged</c> first.</param>
    public Scoring(DecisionLog log, Target[] targets)
    {
        _log = log;
        _targets = targets;
        _width = log.ObjectiveCount;
        Plans = new Plans(log, targets);
        Facts = [.. Enumerable.Range(0, _width).Select(objective => new LogFacts(log, objective))];
        var sizes = new double[targets.Length];
        var loggedSizes = new double[targets.Length];
        var rows = 0.0;
        var widest = 0;
        foreach (ref readonly var decision in log.Decisions)
        {
            rows = rows + (decision.Count * (double)decision.RowCount);
            widest = Math.Max(widest, decision.RowCount);
            DecisionCount += decision.Count * log.EntrySize;
            for (var target = 0; target < targets.Length; target++)
            {
                sizes[target] += Plans.WeightOf(targets[target], decision) * decision.Count * log.EntrySize;
                loggedSizes[target] += Plans.LoggedWeightOf(targets[target], decision) * decision.Count * log.EntrySize;
            }
        }

        RowCount = rows;
        _loggedWeights = new double[widest];
        Sums = [.. sizes.Zip(loggedSizes, (size, loggedSize) => Array.ConvertAll(
            Facts, facts => new TargetSums(size, loggedSize, facts.All.Mean * rows / DecisionCount, log.Setup.Arms.Count)))];
    }

    public LogFacts[] Facts { get; }

    /// <summary>For each target, its sums in each objective.</summary>
    public TargetSums[][] Sums { get; }

    public double DecisionCount { get; }

    public double RowCount { get; }

    public Plans Plans { get; }

    public void Run(ProgressStage stage)
    {
        for (var block = 0; block < DecisionLog.BlockCount; block++)
        {
            var part = stage.Part((double)block / DecisionLog.BlockCount, (block + 1.0) / DecisionLog.BlockCount);
            Plans.MoveTo(block, part.Part(0, 0.4));
            ScoreBlock(block, part.Part(0.4, 1));
        }
    }

    private void ScoreBlock(int block, ProgressStage stage)
    {
        var decisions = _log.Decisions;
        for (var index = 0; index < decisions.Length; index++)
        {
            ref readonly var decision = ref decisions[index];
            if (decision.Block != block || decision.Count == 0)
            {
                continue;
            }

            stage.At(index, decisions.Length);
            var plan = Plans.For(decision, Sums);
            var isLast = index + 1 == decisions.Length || !decisions[index + 1].Continues;
            for (var objective = 0; objective < _width; objective++)
            {
                Score(decision, plan, objective, isLast);
            }
        }

        Plans.Settle(Sums);
    }

    private void Score(in LoggedDecision decision, Plan? plan, int objective, bool isLast)
    {
        var facts = Facts[objective];
        var size = _log.EntrySize;
        var (own, ownWanted) = OwnScore(decision, objective);
        for (var target = 0; target < _targets.Length; target++)
        {
            var sums = Sums[target][objective];
            var stands = Plans.WeightOf(_targets[target], decision);
            var loggedStands = Plans.LoggedWeightOf(_targets[target], decision);
            var counts = stands > 0;
            var shares = counts ? plan?.Shares[target] : null;
            var (score, wanted) = shares is null ? (stands * own, stands * ownWanted)
                : (size * plan!.Values[(target * _width) + objective], size * plan.Wanted[(target * _width) + objective]);
            for (var slot = 0; slot < decision.RowCount; slot++)
            {
                var row = decision.FirstRow + slot;
                var arm = _log.Arms[row];
                var reward = _log.RewardsOf(row)[objective];
                var weight = stands * _loggedWeights[slot];
                if (counts && shares is null)
                {
                    var share = stands * decision.Count * (decision.Weights?[(slot * _width) + objective] ?? 1);
                    sums.Wanted[arm] += share;
                    sums.Predicted[arm] += share * facts.MeanOf(arm);
                }

                if (double.IsNaN(reward))
                {
                    continue;
                }

                if (shares is not null)
                {
                    weight = shares.IndexOf(arm) is >= 0 and var index
                        ? shares.Weights[(index * _width) + objective] * _log.InverseChances[row] * facts.RowsPerReward(arm) : 0;
                    score += weight * (reward - plan!.Means[(arm * _width) + objective]);
                }

                sums.AddRow(arm, weight, loggedStands * _loggedWeights[slot], LogFacts.Behind(reward, decision.Count, facts.Range));
            }

            sums.AddEntry(score, stands * size, loggedStands * own, loggedStands * size, wanted);
            if (isLast)
            {
                sums.Close(decision.Count, decision.User);
            }
        }
    }

    /// <summary>What a decision earned, and its arms' total weight. A missing reward is taken to be like the arm's others.</summary>
    private (double Score, double Wanted) OwnScore(in LoggedDecision decision, int objective)
    {
        var facts = Facts[objective];
        var score = 0.0;
        var wanted = 0.0;
        for (var slot = 0; slot < decision.RowCount; slot++)
        {
            var arm = _log.Arms[decision.FirstRow + slot];
            var reward = _log.RewardsOf(decision.FirstRow + slot)[objective];
            var share = decision.Weights?[(slot * _width) + objective] ?? 1;
            _loggedWeights[slot] = double.IsNaN(reward) ? 0 : share * facts.RowsPerReward(arm);
            score += (share * facts.MeanOf(arm)) + (double.IsNaN(reward) ? 0 : _loggedWeights[slot] * (reward - facts.MeanOf(arm)));
            wanted += share;
        }

        return (score, wanted);
    }
}
