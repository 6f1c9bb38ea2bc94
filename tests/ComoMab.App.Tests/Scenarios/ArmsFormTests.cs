namespace ComoMab.App.Tests;

public sealed class ArmsFormTests : IDisposable
{
    private const string Items = "item_id,Brand,price\n7,acme,$4.50\n9,best,$3";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Another_column_may_name_the_arms() => Assert.Equal(
        new Arm { Name = "7" }.WithColumn("item_id", "7").WithColumn("brand", "acme").WithColumn("price", "4.5"),
        Read("""{ "file": "data.csv", "name": "item_id" }, "features": { "price": "number" }""").Arms[0]);

    [Fact]
    public void A_product_has_an_arm_for_each_combination()
    {
        var arms = Read("""{ "product": { "item_id": "data.csv", "slot": [1, { "name": "top", "width": 3 }] } }""").Arms;

        Assert.Equal(["7/1", "7/top", "9/1", "9/top"], arms.Select(arm => arm.Name));
        Assert.Equal(["brand=best", "item_id=9", "price=$3", "slot=top", "width=3"], arms[3].Columns.Select(c => $"{c.Key}={c.Value}"));
    }

    [Theory]
    [InlineData("\"data.csv\"", "no column \"name\". The columns are \"item_id\", \"Brand\", \"price\". Say which one names the arms")]
    [InlineData("""{ "product": { "a": [1] } }""", "Give two lists or more")]
    [InlineData("""{ "product": { "a": [1], "b": [] } }""", "arms.product.b: A list of 0 does not fit")]
    [InlineData("""{ "product": { "a": [1, 1], "b": [1] } }""", "arms.product.a, arm \"1\": The name is repeated")]
    [InlineData("""{ "product": { "item_id": "data.csv", "brand": [1] } }""", "The column \"brand\" is taken by the list \"item_id\"")]
    public void A_form_that_does_not_fit_is_refused(string arms, string expected) =>
        Assert.Contains(expected, Assert.Throws<RefusalException>(() => Read(arms)).Message);

    [Fact]
    public void A_product_past_the_limit_is_refused_before_it_is_made()
    {
        var list = $"[{string.Join(',', Enumerable.Range(0, 1000))}]";
        var refused = Assert.Throws<RefusalException>(() => Read($$"""{ "product": { "a": {{list}}, "b": {{list}}, "c": {{list}} } }"""));
        Assert.Equal(RefusalKind.TooLarge, refused.Refusal.Kind);
    }

    private Scenario Read(string arms) => ScenarioFile.Read(_scratch.WriteScenario(
        $$"""{ "objectives": [{ "name": "p" }], "actions": { "kind": "choose" }, "arms": {{arms}} }""", Items)).Unwrap();
}
