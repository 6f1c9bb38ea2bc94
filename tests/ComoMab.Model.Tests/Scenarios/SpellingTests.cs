namespace ComoMab.Model.Tests;

public sealed class SpellingTests
{
    [Theory]
    [InlineData("min", "max")]
    [InlineData("holdout", "without")]
    [InlineData("minHops", "maxHops")]
    [InlineData("meanAtLeast", "meanAtMost")]
    [InlineData("enable", "disable")]
    public void A_word_that_means_something_else_is_not_suggested(string written, string known) =>
        Assert.Empty(Spelling.DidYouMean(written, [known]));

    [Theory]
    [InlineData("mxa", "max")]
    [InlineData("Witout", "without")]
    [InlineData("out_of_range", "outOfRange")]
    public void A_slip_of_the_hand_is(string written, string known) =>
        Assert.Equal($"Did you mean \"{known}\"? ", Spelling.DidYouMean(written, ["sum", known]));
}
