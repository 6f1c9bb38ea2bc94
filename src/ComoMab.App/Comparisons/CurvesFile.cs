using System.Text;

namespace ComoMab.App;

/// <summary>
/// A comparison's curves as CSV: a row for each policy and round, and an empty cell for what is unknown.
/// </summary>
internal static class CurvesFile
{
    public static void Write(Comparison comparison, Stream output)
    {
        using var text = new StreamWriter(output, new UTF8Encoding(false), bufferSize: 1 << 16, leaveOpen: true);
        var table = new TableWriter(text);
        string[] figures =
            ["regret", "frontShare", "fairness", .. comparison.Objectives.Select(o => $"reward_{o.Name}")];
        table.Text("policy");
        table.Text("round");
        foreach (var figure in figures)
        {
            table.Text($"{figure}_mean");
            table.Text($"{figure}_sd");
        }

        table.EndRow();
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
    }
}
