using ComoMab.Projections;

namespace ComoMab.App.Tests;

public sealed class SpreadTextTests
{
    [Theory]
    [InlineData(2870.4, 45.3, "2,870 ± 45")]
    [InlineData(0.32349, 0.0081, "0.323 ± 0.008")]
    [InlineData(-1.23456, 0.25, "-1.23 ± 0.25")]
    [InlineData(1576.04, 0.31, "1,576.0 ± 0.3")]
    [InlineData(1.5, 1e-16, "1.500 ± 0.000")]
    [InlineData(0, 0.0, "0 ± 0")]
    [InlineData(3e-7, 1e-8, "3e-7 ± 1e-8")]
    [InlineData(2.5e40, 1e39, "2.5e40 ± 1e39")]
    [InlineData(0.123456, null, "0.1235")]
    [InlineData(123456.7, null, "123,457")]
    public void A_mean_has_the_digits_that_its_spread_supports(double mean, double? sd, string text) =>
        Assert.Equal(text, SpreadText.Of(new Spread { Mean = mean, Sd = sd }));
}
