namespace ComoMab.Model.Tests;

public class ActionSpaceProperties
{
    [SeededProperty]
    public void Lists_compile_to_their_items(Draws draws) => Check(draws.Random(), SmallCase.List);

    [SeededProperty]
    public void Subsets_compile_to_their_definition(Draws draws) =>
        Check(draws.Random(), SmallCase.Choose);

    [SeededProperty]
    public void Assignments_compile_to_their_definition(Draws draws) =>
        Check(draws.Random(), SmallCase.Assign);

    [SeededProperty]
    public void Assignments_under_limits_compile_to_their_definition(Draws draws) => Check(draws.Random(), SmallCase.LimitedAssign);

    [SeededProperty(MaxTest = 600)]
    public void Paths_compile_to_their_definition(Draws draws) => Check(draws.Random(), SmallCase.Path);

    private static void Check(Random random, Func<Random, SmallCase> kind)
    {
        var (set, arms, actions) = kind(random);
        ActionSpace Compile() => ActionSpace.Compile(set, arms, Sets.Objectives(2));
        if (actions.Count == 0)
        {
            Assert.StartsWith(
                "actions", Assert.Throws<RefusalException>(Compile).Refusal.Place, StringComparison.Ordinal);
            return;
        }

        var space = Compile();
        var used = actions.SelectMany(action => action.Arms).Distinct().Order().ToList();
        Assert.Equal(actions.Count, space.ActionCount);
        Assert.Equal(actions.Count, space.Listed(actions.Count)!.Count);
        Assert.True(actions.ToHashSet().SetEquals(space.Listed(actions.Count)!));
        Assert.Null(space.Listed(actions.Count - 1));
        Assert.Equal(actions.Max(action => action.Arms.Count), space.MaxArmsPerAction);
        Assert.Equal(used, Enumerable.Range(0, arms.Count).Where(space.IsInSomeAction));
        Assert.Equal(used.Count, space.UsableArmCount);

        // An action, and the same with an arm more or fewer.
        var bySet = actions.ToLookup(action => action.Arms.Order().ToValueList(), action => (Choice?)action);
        for (var trial = 0; trial < 20; trial++)
        {
            var asked = actions[random.Next(actions.Count)].Arms.ToHashSet();
            asked.SymmetricExceptWith(Enumerable.Range(0, trial % 3).Select(_ => random.Next(arms.Count)));
            Assert.Equal(
                bySet[asked.Order().ToValueList()].FirstOrDefault(),
                space.Find([.. asked.OrderBy(_ => random.Next())]));
        }
    }
}
