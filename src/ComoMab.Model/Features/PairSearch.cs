namespace ComoMab.Model;

/// <summary>
/// Finds a good action where pairs of arms add to its value. It starts from the best action without them, and then puts the best arm in
/// each place in turn, given the others (hill climbing, as in Hill et al., 2017). Each step is a sum over arms, so it serves every kind of
/// action.
/// </summary>
internal static class PairSearch
{
    /// <param name="chooser">The chooser that <paramref name="bestWith"/> uses.</param>
    /// <param name="sweeps">How often at most to go through the places.</param>
    /// <param name="hasPairs">Whether pairs count in an action of some size.</param>
    /// <param name="bestWith">Gives the best action when each arm's value includes its pairs with some arms.</param>
    public static Draw? Best(Chooser chooser, int sweeps, Func<int, bool> hasPairs, Func<int[], Draw?> bestWith)
    {
        var required = chooser.Required;
        var best = bestWith([]);
        for (var sweep = 0; sweep < sweeps && best is { Action: var before } && hasPairs(before.Arms.Count); sweep++)
        {
            foreach (var leaving in before.Arms.Except(required))
            {
                chooser.Required = [.. best!.Value.Action.Arms.Where(arm => arm != leaving)];
                best = bestWith(chooser.Required) ?? best;
            }

            sweep = best!.Value.Action == before ? sweeps : sweep;
        }

        chooser.Required = required;
        return best;
    }
}
