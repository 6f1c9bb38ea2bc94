using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.OpenApi;

namespace ComoMab.Server;

/// <summary>
/// The OpenAPI 3.1 document, which ASP.NET Core generates from the routes and the types of their bodies and answers. It holds no union
/// of types, since generators of clients make nothing usable of one.
/// </summary>
internal sealed class ApiDescription(IServiceProvider services)
{
    private const string Version = "v1";
    private const string KeyScheme = "apiKey";

    private readonly Lazy<Task<string>> _text = new(() => GenerateAsync(services));

    public static void AddTo(IServiceCollection services) => services.AddSingleton<ApiDescription>()
        .ConfigureHttpJsonOptions(json => TypeSchemas.Configure(json.SerializerOptions))
        .AddOpenApi(Version, options =>
        {
            options.CreateSchemaReferenceId = TypeSchemas.NameOf;
            options.AddSchemaTransformer(TypeSchemas.CompleteAsync).AddOperationTransformer(CompleteAsync)
                .AddDocumentTransformer(CompleteAsync);
        });

    /// <summary>Tells the generator of a route. It describes only endpoints that name the method which handles them.</summary>
    public static void Describe(IEndpointConventionBuilder endpoint, Route route)
    {
        endpoint.WithName(route.Name).WithSummary(route.Summary).WithTags("ComoMab").WithMetadata(route.Handle.Method);
        foreach (var status in route.Creates ? [StatusCodes.Status200OK, StatusCodes.Status201Created] : new[] { StatusCodes.Status200OK })
        {
            endpoint.WithMetadata(new ProducesResponseTypeMetadata(status, route.Answer ?? typeof(string), route.MediaTypes));
        }
    }

    public async Task<IResult> ReplyAsync(HttpContext context)
    {
        var document = JsonNode.Parse(await _text.Value)!.AsObject();
        document.Remove("servers");
        if (context.Request.Prefix() is { Length: > 0 } prefix)
        {
            document.Insert(2, "servers", new JsonArray(new JsonObject { ["url"] = prefix }));
        }

        return new Answer(System.Text.Encoding.UTF8.GetBytes(document.ToJsonString(new JsonSerializerOptions { WriteIndented = true })));
    }

    private static async Task<string> GenerateAsync(IServiceProvider services)
    {
        var generated = await services.GetRequiredKeyedService<IOpenApiDocumentProvider>(Version).GetOpenApiDocumentAsync();
        var document = JsonNode.Parse(await generated.SerializeAsJsonAsync(OpenApiSpecVersion.OpenApi3_1))!;
        ScenarioSchemas.AddTo(document["components"]!["schemas"]!.AsObject());
        return document.ToJsonString();
    }

    private static Task CompleteAsync(OpenApiDocument document, OpenApiDocumentTransformerContext context, CancellationToken cancellation)
    {
        document.Info = new OpenApiInfo
        {
            Title = "ComoMab",
            Version = "1",
            Description = "Live decisions under several objectives. A write is answered once it is durable.",
        };
        document.AddComponent(KeyScheme, new OpenApiSecurityScheme { Type = SecuritySchemeType.Http, Scheme = "bearer" });
        document.Security = [new() { [new OpenApiSecuritySchemeReference(KeyScheme, document)] = [] }, []];
        TypeSchemas.PointToShapes(document);
        return Task.CompletedTask;
    }

    private static async Task CompleteAsync(OpenApiOperation operation, OpenApiOperationTransformerContext context, CancellationToken _)
    {
        var route = context.Description.ActionDescriptor.EndpointMetadata.OfType<Route>().Single();
        operation.Security = route.Needs == Role.Anyone ? [] : null;
        operation.Description = route.Needs == Role.Anyone ? null : $"A key needs the role {AccessKey.NameOf(route.Needs)}.";
        operation.Parameters = [];
        var inPath =
            new[] { Parameter.Id, Parameter.Round }.Where(each => route.Pattern.Contains($"{{{each.Name}}}", StringComparison.Ordinal));
        foreach (var parameter in inPath.Concat(route.Parameters))
        {
            operation.Parameters.Add(await DescribeAsync(parameter, !route.Parameters.Contains(parameter), context));
        }

        var body = route.BodyShape is { } shape ? new OpenApiSchemaReference(shape, context.Document)
            : route.Body is { } type ? await TypeSchemas.ReferenceAsync(type, context)
            : null;
        operation.RequestBody =
            body is null ? null : new OpenApiRequestBody { Required = !route.BodyIsOptional, Content = Content(Exchange.Json, body) };
        if (route is { Answer: null, MediaTypes: [Exchange.Json] })
        {
            operation.Responses!["200"].Content![Exchange.Json].Schema = new OpenApiSchema { Type = JsonSchemaType.Object };
        }

        operation.Responses!["default"] = new OpenApiResponse
        {
            Description = "Refused. After 429 and 503 the same request may succeed later.",
            Content = Content(HttpProblem.MediaType, await TypeSchemas.ReferenceAsync(typeof(HttpProblem), context)),
        };
    }

    private static async Task<OpenApiParameter> DescribeAsync(
        Parameter parameter, bool isInPath, OpenApiOperationTransformerContext context)
    {
        var schema = await context.GetOrCreateSchemaAsync(parameter.Type);
        schema.Minimum = parameter.Least?.ToString(CultureInfo.InvariantCulture);
        schema.Maximum = parameter.Most?.ToString(CultureInfo.InvariantCulture);
        return new OpenApiParameter
        {
            Name = parameter.Name.TrimEnd('.'),
            In = isInPath ? ParameterLocation.Path : parameter.IsHeader ? ParameterLocation.Header : ParameterLocation.Query,
            Required = isInPath,
            Description = parameter.Description,

            // An object in a query is written as its members, so their names carry the family's.
            Schema = !parameter.IsFamily ? schema : new OpenApiSchema
            {
                Type = JsonSchemaType.Object,
                PatternProperties = new Dictionary<string, IOpenApiSchema> { [$"^{Regex.Escape(parameter.Name)}"] = schema },
                AdditionalPropertiesAllowed = false,
            },
        };
    }

    private static Dictionary<string, OpenApiMediaType> Content(string mediaType, IOpenApiSchema schema) =>
        new() { [mediaType] = new OpenApiMediaType { Schema = schema } };
}
