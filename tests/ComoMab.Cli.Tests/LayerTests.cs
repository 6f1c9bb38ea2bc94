using System.Text.RegularExpressions;
using Mono.Cecil;

namespace ComoMab.Cli.Tests;

/// <summary>Holds the compiled code to the layers that docs/architecture.md shows.</summary>
public class LayerTests
{
    private static readonly string Page = File.ReadAllText(Path.Combine(Folders.Repository, "docs", "architecture.md"));

    [Theory]
    [InlineData("ComoMab.Model")]
    [InlineData("ComoMab.Projections")]
    [InlineData("ComoMab.Files")]
    [InlineData("ComoMab.App")]
    [InlineData("ComoMab.Server")]
    public void A_folder_uses_only_folders_in_lower_layers(string project)
    {
        var row = Regex.Match(Page, $@"^\| `{Regex.Escape(project)}` \| (.* < .*) \|$", RegexOptions.Multiline).Groups[1].Value;
        var layerOf =
            row.Split(" < ").Index().SelectMany(layer => layer.Item.Split(", ").Select(folder => (folder, layer.Index))).ToDictionary();
        var folderOf = FoldersOfTypes(project);
        using var module = ModuleDefinition.ReadModule(Path.Combine(AppContext.BaseDirectory, project + ".dll"));
        var uses = (
            from type in module.Types
            from used in UsedBy(type).Where(used => used.Scope == module).Select(NameOf).Distinct()
            let pair = (User: folderOf.GetValueOrDefault(NameOf(type)), Used: folderOf.GetValueOrDefault(used))
            where pair.User is not null && pair.Used is not null && pair.User != pair.Used
            select (pair.User, pair.Used, Names: $"{pair.User}/{NameOf(type)} uses {pair.Used}/{used}")).ToList();

        Assert.NotEmpty(uses);
        Assert.Equal(folderOf.Values.Distinct().Order(), layerOf.Keys.Order());
        Assert.Equal("", string.Join('\n', uses.Where(use => layerOf[use.User] <= layerOf[use.Used]).Select(use => use.Names)));
    }

    [Fact]
    public void No_other_assembly_names_the_mutable_state_or_revises_a_model()
    {
        string[] mutable = ["Workspace", "Ledger", "Observations", "RoundMap", "PagedRows"];
        var others = Directory.GetFiles(AppContext.BaseDirectory, "*.dll")
            .Where(file => Regex.IsMatch(Path.GetFileName(file), @"^(comomab|ComoMab\.(?!Model\.|.*Tests\.).*)\.dll$")).ToList();

        Assert.Subset(FoldersOfTypes("ComoMab.Model").Keys.ToHashSet(), mutable.ToHashSet());
        Assert.InRange(others.Count, 8, 20);
        Assert.All(others, file =>
        {
            using var module = ModuleDefinition.ReadModule(file);
            Assert.Empty(module.GetTypeReferences().Where(type => type.Namespace == "ComoMab.Model").Select(NameOf).Intersect(mutable));
            Assert.DoesNotContain(
                module.GetMemberReferences(), member =>
                    (member.DeclaringType.Name, member.Name) is (_, "Thaw") or ("IRewardModel", "Revise"));
        });
    }

    [Fact]
    public void App_reaches_users_files_through_one_port()
    {
        using var app = ModuleDefinition.ReadModule(Path.Combine(AppContext.BaseDirectory, "ComoMab.App.dll"));
        using var files = ModuleDefinition.ReadModule(Path.Combine(AppContext.BaseDirectory, "ComoMab.Files.dll"));
        var port = files.Types.Single(type => type.Name == "UserFiles");
        var signatures = port.Methods.SelectMany(TypesIn).SelectMany(Parts).Select(NameOf);
        var used = app.GetTypeReferences().Where(type => type.Scope.Name == "ComoMab.Files").Select(NameOf);

        Assert.Subset(signatures.Append("ColumnKind").ToHashSet(), used.ToHashSet());
    }

    private static Dictionary<string, string> FoldersOfTypes(string project) => (
        from folder in Directory.GetDirectories(Path.Combine(Folders.Repository, "src", project))
        where Path.GetFileName(folder) is not ("bin" or "obj")
        from file in Directory.GetFiles(folder, "*.cs", SearchOption.AllDirectories)
        from declared in Regex.Matches(
            File.ReadAllText(file), @"^(?:public|internal)[a-z ]* (?:class|struct|record|interface|enum) ([A-Z]\w*)",
                RegexOptions.Multiline)
        select (declared.Groups[1].Value, Path.GetFileName(folder))).Distinct().ToDictionary();

    private static string NameOf(TypeReference type) => type.DeclaringType is { } outer ? NameOf(outer) : type.Name.Split('`')[0];

    private static IEnumerable<TypeReference> UsedBy(TypeDefinition type) =>
        type.Interfaces.Select(implemented => implemented.InterfaceType).Append(type.BaseType)
            .Concat(type.Fields.Select(field => field.FieldType))
            .Concat(type.Methods.SelectMany(
                method => TypesIn(method).Concat(method.Body?.Instructions.SelectMany(step => TypesIn(step.Operand)) ?? [])))
            .SelectMany(Parts).Concat(type.NestedTypes.SelectMany(UsedBy));

    private static IEnumerable<TypeReference> TypesIn(object? operand) => operand switch
    {
        TypeReference type => [type],
        MethodReference method =>
            [method.DeclaringType, method.ReturnType, .. method.Parameters.Select(p => p.ParameterType),
                .. (method as GenericInstanceMethod)?.GenericArguments ?? []],
        FieldReference field => [field.DeclaringType],
        _ => [],
    };

    private static IEnumerable<TypeReference> Parts(TypeReference? type) => type switch
    {
        null or GenericParameter => [],
        GenericInstanceType generic => generic.GenericArguments.SelectMany(Parts).Append(generic.ElementType),
        TypeSpecification built => Parts(built.ElementType),
        _ => [type],
    };
}
