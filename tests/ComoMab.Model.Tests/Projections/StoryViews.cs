namespace ComoMab.Model.Tests;

internal static class StoryViews
{
    public static RunSummary Summary(this Story story) => Summaries.Of(story.Events).Unwrap();

    public static Recommendation Recommend(this Story story) => Recommendation.Of(story.State.View!, RequestContext.Empty);

    public static Explanation Explain(this Story story, long round, params string[] whyNot)
    {
        var selected = story.Decisions.Single(decision => decision.Round == round);
        var before = story.Decider.Fold(
            RunState.Initial, story.Events.TakeWhile(happened => !ReferenceEquals(happened, selected)));
        return Explainer.Explain(new Deliberation(story.Decider, before.View!, selected), whyNot);
    }
}
