namespace ComoMab.App;

/// <summary>Reads <c>features</c> or <c>context</c>: names, each with its kind.</summary>
internal static class FeaturesJson
{
    /// <summary>In the order of <see cref="FeatureKind"/>.</summary>
    private static readonly string[] s_words = ["number", "category", "text", "tags", "vector"];

    public static string WordOf(FeatureKind kind) => s_words[(int)kind];

    public static NameMap<FeatureKind> Read(JsonInput? declared) => (declared?.Members() ?? [])
        .Select(part => KeyValuePair.Create(part.Key, (FeatureKind)Array.IndexOf(s_words, part.OneOf(s_words))))
        .ToNameMap();
}
