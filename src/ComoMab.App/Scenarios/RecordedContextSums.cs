using System.Text.Json;

namespace ComoMab.App;

/// <summary>What a recorded history holds of its contexts.</summary>
internal static class RecordedContextSums
{
    public static void Write(Utf8JsonWriter writer, ContextSums sums)
    {
        writer.WriteStartObject("contexts");
        writer.WriteNumber("forms", sums.Forms);
        writer.WriteNumbers("origins", sums.Origins);
        writer.WriteNumbers("counts", sums.Counts);
        writer.WriteNumbers("totals", sums.Totals);
        writer.WriteList("levels", sums.Levels, (w, level) =>
        {
            w.WriteStartObject();
            w.WriteNumber("part", level.Part);
            w.WriteString("text", level.Text);
            w.WriteEndObject();
        });
        writer.WriteList("lines", sums.Regressions, (w, regression) =>
        {
            w.WriteStartObject();
            w.WriteNumber("arm", regression.Arm);
            w.WriteNumber("objective", regression.Objective);
            w.WriteNumbers("products", regression.Products);
            w.WriteNumbers("squares", regression.Squares);
            w.WriteEndObject();
        });
        if (sums.TreeWeights.Count > 0)
        {
            writer.WriteNumbers("treeWeights", sums.TreeWeights);
            writer.WriteList("samples", sums.Samples, (w, sample) =>
            {
                w.WriteStartObject();
                w.WriteNumber("arm", sample.Arm);
                w.WriteNumber("objective", sample.Objective);
                w.WriteNumbers("cells", sample.Cells.Select(cell => (double)cell));
                w.WriteNumbers("sums", sample.Sums.SelectMany(
                    row => (double[])[row.Scores.Weight, row.Scores.Sum, row.Scores.SumOfSquares, row.Inflation]));
                w.WriteEndObject();
            });
        }

        writer.WriteEndObject();
    }

    /// <summary>Reads sums, which the caller checks with <see cref="FeatureChecks.CheckSums"/>.</summary>
    public static ContextSums Read(JsonInput sums) => new(
        sums.Allow("forms", "origins", "counts", "totals", "levels", "lines", "treeWeights", "samples")["forms"].Count(),
        sums["origins"].Numbers(),
        sums["counts"].Numbers(),
        sums["totals"].Numbers(),
        sums["levels"].List(level => (level.Allow("part", "text")["part"].Count(), level["text"].Text())),
        sums["lines"].List(regression => new RegressionSums(
            regression.Allow("arm", "objective", "products", "squares")["arm"].Count(),
            regression["objective"].Count(),
            regression["products"].Numbers(),
            regression["squares"].Numbers())))
    {
        TreeWeights = sums.Optional("treeWeights")?.Numbers() ?? ValueList<double>.Empty,
        Samples = sums.Optional("samples")?.List(sample => new TreeSample(
            sample.Allow("arm", "objective", "cells", "sums")["arm"].Count(),
            sample["objective"].Count(),
            sample["cells"].Numbers().Select(cell => (float)cell).ToValueList(),
            sample["sums"].Numbers().Chunk(4).Where(row => row.Length == 4)
                .Select(row => new RowSums(new(row[0], row[1], row[2]), row[3])).ToValueList())) ?? ValueList<TreeSample>.Empty,
    };
}
