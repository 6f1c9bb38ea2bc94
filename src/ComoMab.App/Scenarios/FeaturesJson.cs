namespace ComoMab.App;

/// <summary>Reads <c>features</c> or <c>context</c>: names, each with its kind.</summary>
internal static class FeaturesJson
{
    public static NameMap<FeatureKind> Read(JsonInput? declared) => (declared?.Members() ?? [])
        .Select(part => KeyValuePair.Create(
            part.Key, part.OneOf("number", "category") == "number" ? FeatureKind.Number : FeatureKind.Category))
        .ToNameMap();
}
