namespace ComoMab.App;

/// <summary>
/// A comparison's curves as CSV: a row for each policy and round, and an empty cell for what is unknown.
/// </summary>
internal static class CurvesFile
{
    public static void Write(Comparison comparison, Stream output)
    {
        string[] figures = ["regret", "frontShare", "fairness", .. comparison.Objectives.Select(o => $"reward_{o.Name}")];
        var spreads = figures.SelectMany(figure => new[] { $"{figure}_mean", $"{figure}_sd" })
            .Select(name => new WrittenColumn(name, ColumnKind.Number));
        using var table = UserFiles.CreateCsv(output, [new("policy", ColumnKind.Text), new("round", ColumnKind.Whole), .. spreads]);
        foreach (var (policy, point) in comparison.Policies.SelectMany(p => p.Curve, (p, point) => (p.Policy, point)))
        {
            table.Text(policy);
            table.Number(point.Round);
            foreach (var spread in (Spread?[])[point.Regret, point.FrontShare, point.Fairness, .. point.MeanReward])
            {
                table.Number(spread?.Mean);
                table.Number(spread?.Sd);
            }

            table.EndRow();
        }

        table.Finish();
    }
}
