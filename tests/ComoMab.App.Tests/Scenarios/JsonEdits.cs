using System.Text.Json.Nodes;

namespace ComoMab.App.Tests;

/// <summary>Makes copies of a JSON document that differ from it in one place.</summary>
internal static class JsonEdits
{
    /// <summary>
    /// For each value below the root, a copy of the document in which <paramref name="edit"/> met it.
    /// </summary>
    public static IEnumerable<string> AtEveryValue(string json, Action<JsonNode> edit)
    {
        var count = ValuesOf(JsonNode.Parse(json)).Count();
        for (var index = 1; index < count; index++)
        {
            var root = JsonNode.Parse(json)!;
            edit(ValuesOf(root).ElementAt(index));
            yield return root.ToJsonString();
        }
    }

    public static void Remove(JsonNode node) =>
        _ = node.Parent is JsonObject parent
            ? parent.Remove(node.GetPropertyName())
            : node.Parent!.AsArray().Remove(node);

    public static IEnumerable<JsonNode> ValuesOf(JsonNode? node) => node switch
    {
        null => [],
        JsonObject members => [node, .. members.SelectMany(member => ValuesOf(member.Value))],
        JsonArray items => [node, .. items.SelectMany(ValuesOf)],
        _ => [node],
    };
}
