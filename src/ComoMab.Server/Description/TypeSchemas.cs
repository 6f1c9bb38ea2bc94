using System.ComponentModel;
using System.Numerics;
using System.Reflection;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;

namespace ComoMab.Server;

/// <summary>Tells the generator how bodies and answers are written, and what it cannot see in their types.</summary>
internal static class TypeSchemas
{
    private const string Digits = "^[0-9]+$";
    private const string BodySuffix = "Body";

    public static void Configure(JsonSerializerOptions options)
    {
        options.NumberHandling = JsonNumberHandling.Strict;
        options.TypeInfoResolver = new DefaultJsonTypeInfoResolver();
        JsonSerializerOptions[] sources = [OverviewJson.AsAnswers.Options, ServerJson.Default.Options, JsonBody.Contracts];
        foreach (var converter in sources.SelectMany(source => source.Converters))
        {
            options.Converters.Add(converter);
        }
    }

    /// <returns>Null for a type whose schema stands wherever it is used.</returns>
    public static string? NameOf(JsonTypeInfo type) =>
        type.Kind != JsonTypeInfoKind.Object ? null
        : type.Type.IsSubclassOf(typeof(JsonBody)) ? type.Type.Name[..^BodySuffix.Length]
        : OpenApiOptions.CreateDefaultSchemaReferenceId(type);

    public static async Task<IOpenApiSchema> ReferenceAsync(Type type, OpenApiOperationTransformerContext context)
    {
        if (type.GetCustomAttribute<ShapeAttribute>() is { } shape)
        {
            return new OpenApiSchemaReference(shape.Name, context.Document);
        }

        var name = type.IsSubclassOf(typeof(JsonBody)) ? type.Name[..^BodySuffix.Length] : type.Name;
        context.Document!.AddComponent(name, await context.GetOrCreateSchemaAsync(type));
        return new OpenApiSchemaReference(name, context.Document);
    }

    public static Task CompleteAsync(OpenApiSchema schema, OpenApiSchemaTransformerContext context, CancellationToken _)
    {
        var contract = context.JsonTypeInfo;
        var underlying = Nullable.GetUnderlyingType(contract.Type);
        if ((underlying ?? contract.Type) is var type && (type == typeof(BigInteger) || type == typeof(ulong)))
        {
            schema.Type = JsonSchemaType.String | (underlying is null ? 0 : JsonSchemaType.Null);
            schema.Format = null;
            schema.Pattern = Digits;
        }
        else if (type.IsSubclassOf(typeof(JsonBody)))
        {
            schema.AdditionalPropertiesAllowed = false;
            schema.AnyOf =
                type == typeof(ReportBody) ? [ObjectOf(("round", new() { Type = JsonSchemaType.Integer })),
                    ObjectOf(("key", new() { Type = JsonSchemaType.String }))] : null;
        }
        else if (contract.Kind == JsonTypeInfoKind.Object)
        {
            // An answer leaves out no key, unless its type says so.
            schema.Required = contract.Properties.Where(key => key.Get is not null && key.ShouldSerialize is null)
                .Select(key => key.Name).ToHashSet();
        }

        return Task.CompletedTask;
    }

    /// <summary>Points each part of a body to its shape, and adds the shapes that scenario files do not have.</summary>
    public static void AddShapes(OpenApiDocument document)
    {
        var text = new OpenApiSchema { Type = JsonSchemaType.String };
        document.AddComponent("ArmNames", new OpenApiSchema
        {
            Description = "Names of arms, or COLUMN=VALUE for all such arms.",
            Type = JsonSchemaType.Array | JsonSchemaType.String,
            Items = text,
        });
        document.AddComponent(
            "Seed", new OpenApiSchema { Type = JsonSchemaType.String | JsonSchemaType.Integer, Pattern = Digits, Minimum = "0" });
        document.AddComponent("Context", new OpenApiSchema
        {
            Type = JsonSchemaType.Object,
            AdditionalProperties = new OpenApiSchema
            {
                Type = JsonSchemaType.Number | JsonSchemaType.String | JsonSchemaType.Boolean | JsonSchemaType.Null,
            },
        });
        var number = new OpenApiSchema { Type = JsonSchemaType.Number };
        var samples =
            ListOf(ObjectOf(("count", new OpenApiSchema { Type = JsonSchemaType.Integer }), ("mean", number), ("variance", number)));
        document.AddComponent("History", ObjectOf(("arms", ListOf(ObjectOf(("name", text), ("samples", samples))))));
        var parts =
            from type in typeof(JsonBody).Assembly.GetTypes().Where(type => type.IsSubclassOf(typeof(JsonBody)))
            from property in type.GetProperties().Where(property => property.IsDefined(typeof(ShapeAttribute)))
            select (Schema: document.Components!.Schemas![type.Name[..^BodySuffix.Length]], Property: property);
        foreach (var (schema, property) in parts)
        {
            schema.Properties![JsonNamingPolicy.CamelCase.ConvertName(property.Name)] =
                new OpenApiSchemaReference(property.GetCustomAttribute<ShapeAttribute>()!.Name, document)
                {
                    Description = property.GetCustomAttribute<DescriptionAttribute>()?.Description,
                };
        }
    }

    private static OpenApiSchema ListOf(OpenApiSchema item) => new() { Type = JsonSchemaType.Array, Items = item };

    /// <summary>An object that has all these keys.</summary>
    private static OpenApiSchema ObjectOf(params (string Key, OpenApiSchema Value)[] members) => new()
    {
        Type = JsonSchemaType.Object,
        Required = members.Select(member => member.Key).ToHashSet(),
        Properties = members.ToDictionary(member => member.Key, IOpenApiSchema (member) => member.Value),
    };
}
