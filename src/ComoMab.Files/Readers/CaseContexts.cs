namespace ComoMab.Files;

/// <summary>Reads the table that gives each case of a <c>cases</c> environment its context.</summary>
internal static class CaseContexts
{
    /// <summary>
    /// Every named column but the case's: as a number if all its cells are numbers or missing, and otherwise as a category.
    /// </summary>
    public static NameMap<FeatureKind> KindsOf(TableFile file)
    {
        using var table = (file with { Notices = null }).Open([CasesFile.CaseColumn], isData: true);
        var own = RequireCase(table);
        int[] columns = [.. Enumerable.Range(0, table.Columns.Count).Where(column => column != own && table.Columns[column].Length > 0)];
        var numbers = new NumberReader(table, columns);
        var isText = new bool[table.Columns.Count];
        while (table.Next())
        {
            foreach (var column in columns.Where(column => !isText[column]))
            {
                // An infinite number is a fault to be told of, and does not make its column a category.
                isText[column] = Results.Catch(() => numbers.Context(column, FeatureKind.Number, "")).IsError
                    && table.Cell(column).TrimStart("+-").ToString().ToUpperInvariant() is not ("INF" or "INFINITY");
            }
        }

        return columns.Select(
            column => KeyValuePair.Create(table.Columns[column], isText[column] ? FeatureKind.Category : FeatureKind.Number))
            .ToNameMap();
    }

    /// <summary>The context of each case, and the file's hash. Rows of other cases are passed over.</summary>
    public static (RequestContext[] Contexts, string Sha256) Read(
        TableFile file, NameMap<FeatureKind> declared, Dictionary<string, int> cases)
    {
        using var table = file.Open([CasesFile.CaseColumn, .. declared.Keys], isData: true);
        var own = RequireCase(table);
        var parts = declared.Select(part => (Name: part.Key, Kind: part.Value, Column: table.Require(part.Key, " \"context\" names it.")))
            .ToArray();
        var numbers = new NumberReader(table, [.. parts.Where(part => part.Kind == FeatureKind.Number).Select(part => part.Column)]);
        var contexts = new RequestContext?[cases.Count];
        var values = 0L;
        if (declared.Count == 0)
        {
            table.Notice("The scenario has no \"context\", so no column of this file is used. \"context\": \"all\" takes them all.");
        }

        while (table.Next())
        {
            var name = CasesFile.CaseOf(table, numbers, own);
            if (cases.TryGetValue(name, out var index))
            {
                contexts[index] = contexts[index] is not null
                    ? throw table.BadRow($"The case {Refuse.Quote(name)} already has a row.", "Keep one row for each case.")
                    : (values += parts.Length) > FileLimits.CaseValues ? throw CasesFile.TooMany(table, "values of context")
                    : new RequestContext(declared, Array.ConvertAll(parts, part => numbers.Context(part.Column, part.Kind, part.Name)));
            }
        }

        return cases.Where(named => contexts[named.Value] is null).Select(named => named.Key).ToList() is [_, ..] bare
            ? throw Refuse.Invalid(
                table.Place,
                $"There is no row for {(bare.Count == 1 ? "the case" : "the cases")} {Refuse.Some(bare)}.",
                "Add one for each case that has rewards. Its other cells may be empty.")
            : ([.. contexts.OfType<RequestContext>()], table.Sha256);
    }

    private static int RequireCase(TableReader table) => table.Require(CasesFile.CaseColumn, " It says which case a row is about.");
}
