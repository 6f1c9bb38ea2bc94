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
    private static readonly Type[] s_bodies = [typeof(StartBody), typeof(DecideBody), typeof(ReportBody), typeof(ChangeArmsBody)];

    public static void Configure(JsonSerializerOptions options)
    {
        options.NumberHandling = JsonNumberHandling.Strict;
        options.TypeInfoResolver = new DefaultJsonTypeInfoResolver();
        foreach (var converter in Answer.Json.Converters)
        {
            options.Converters.Add(converter);
        }
    }

    /// <returns>Null for a type whose schema stands wherever it is used.</returns>
    public static string? NameOf(JsonTypeInfo type) =>
        type.Kind == JsonTypeInfoKind.Object ? OpenApiOptions.CreateDefaultSchemaReferenceId(type) : null;

    public static async Task<IOpenApiSchema> ReferenceAsync(Type type, OpenApiOperationTransformerContext context)
    {
        if (type.GetElementType() is { } item)
        {
            return new OpenApiSchema { Type = JsonSchemaType.Array, Items = await ReferenceAsync(item, context), MinItems = 1 };
        }

        context.Document!.AddComponent(type.Name, await context.GetOrCreateSchemaAsync(type));
        return new OpenApiSchemaReference(type.Name, context.Document);
    }

    public static Task CompleteAsync(OpenApiSchema schema, OpenApiSchemaTransformerContext context, CancellationToken _)
    {
        var contract = context.JsonTypeInfo;
        var underlying = Nullable.GetUnderlyingType(contract.Type);
        var type = underlying ?? contract.Type;
        if (type == typeof(BigInteger) || type == typeof(ulong) || type.IsEnum)
        {
            schema.Type = JsonSchemaType.String | (underlying is null ? 0 : JsonSchemaType.Null);
            schema.Format = null;
            schema.Pattern = type.IsEnum ? null : "^[0-9]+$";
        }
        else if (s_bodies.Contains(type))
        {
            schema.AdditionalPropertiesAllowed = false;
            schema.Not = type == typeof(ReportBody) ? NamesNoDecision() : null;
        }
        else if (contract.Kind == JsonTypeInfoKind.Object)
        {
            // An answer leaves out no key, unless its type says so.
            schema.Required = contract.Properties.Where(key => key.Get is not null && key.ShouldSerialize is null)
                .Select(key => key.Name).ToHashSet();
        }

        // The generator takes any key without a setter to be nullable.
        if (context.JsonPropertyInfo is { Set: null, IsGetNullable: false })
        {
            schema.Type &= ~JsonSchemaType.Null;
        }

        return Task.CompletedTask;
    }

    /// <summary>Points each part of a body that is written as in a scenario file to its schema.</summary>
    public static void PointToShapes(OpenApiDocument document)
    {
        foreach (var property in s_bodies.SelectMany(body => body.GetProperties()))
        {
            if (property.GetCustomAttribute<ShapeAttribute>() is { } shape)
            {
                var parts = document.Components!.Schemas![property.DeclaringType!.Name].Properties!;
                var key = JsonNamingPolicy.CamelCase.ConvertName(property.Name);
                parts[key] = new OpenApiSchemaReference(shape.Name, document) { Description = parts[key].Description };
            }
        }
    }

    private static OpenApiSchema NamesNoDecision()
    {
        var absent = new OpenApiSchema { Type = JsonSchemaType.Null };
        return new OpenApiSchema { Properties = new Dictionary<string, IOpenApiSchema> { ["round"] = absent, ["key"] = absent } };
    }
}
