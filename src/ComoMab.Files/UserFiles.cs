using System.Text;

namespace ComoMab.Files;

/// <summary>The one way from App to users' files, in every format. A fault in a file is a refusal that names its place.</summary>
internal static class UserFiles
{
    /// <summary>The whole text of a small file, such as a scenario.</summary>
    public static string ReadText(string path)
    {
        using var file = new UserFile(path, FileLimits.SmallBytes);
        using var text = TextFile.Open(file);
        return TextFile.Checked(file, text.ReadToEnd()).TrimStart('\uFEFF').ToString();
    }

    /// <inheritdoc cref="ArmsFile.Read"/>
    public static ValueList<Arm> ReadArms(TableFile file, Scenario scenario, string[] nameColumns, IReadOnlyList<string> skip) =>
        new ArmsFile(file, scenario.Objectives, scenario.Actions) { NameColumns = nameColumns, Features = scenario.Features, Skip = skip }
            .Read();

    /// <inheritdoc cref="HistoryFile.Read"/>
    public static Scenario AddHistory(Scenario scenario, MeasurementSettings settings) => HistoryFile.Read(settings, scenario);

    /// <inheritdoc cref="TraceFile.Read"/>
    public static Scenario AddTrace(Scenario scenario, MeasurementSettings settings) => TraceFile.Read(settings, scenario);

    /// <inheritdoc cref="CasesFile.Read"/>
    public static Scenario AddCases(Scenario scenario, CasesSettings settings) => CasesFile.Read(settings, scenario);

    /// <inheritdoc cref="RatingsFile.Read"/>
    public static Scenario AddRatings(Scenario scenario, RatingsSettings settings) => RatingsFile.Read(settings, scenario);

    /// <summary>Begins a CSV file with its header. The stream stays open.</summary>
    public static IRowWriter CreateCsv(Stream output, IReadOnlyList<WrittenColumn> columns, bool hasByteOrderMark = false) =>
        new TableWriter(new StreamWriter(output, new UTF8Encoding(false), 1 << 16, leaveOpen: true)).WithHeader(columns, hasByteOrderMark);

    /// <summary>Begins a Parquet file. The stream stays open.</summary>
    public static IRowWriter CreateParquet(Stream output, IReadOnlyList<WrittenColumn> columns) => new ParquetRowWriter(output, columns);
}
