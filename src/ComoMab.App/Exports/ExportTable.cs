namespace ComoMab.App;

/// <summary>How a run is written out.</summary>
public sealed record ExportOptions
{
    /// <summary>Its events, which is the default, or one of the tables.</summary>
    public ExportFormat Format { get; init; }

    /// <summary>Whether the rewards that never came, and count as their default, get rows too, as a history needs.</summary>
    public bool Defaults { get; init; } = true;

    /// <summary>Whether CSV begins with a byte-order mark, without which Excel misreads all but ASCII.</summary>
    public bool ByteOrderMark { get; init; }
}

/// <summary>What an export holds.</summary>
public sealed record Exported
{
    /// <summary>The number of events, or of a table's rows below its header.</summary>
    public long Rows { get; init; }

    /// <summary>How many values count as their default in the run, and are not in the table.</summary>
    public long DefaultsLeftOut { get; init; }
}

/// <summary>Writes a run's observations as a table.</summary>
internal sealed record ExportTable(string Run, Stream Output, ExportOptions Options) : IOperation<Exported>, IRunRequest;

/// <summary>A row is written before a later event can correct it, so a run is read twice: first for that, and for its columns.</summary>
internal sealed class ExportTableHandler(RunLoader loader) : IHandler<ExportTable, Exported>
{
    public async Task<Exported> Handle(ExportTable request, CancellationToken cancellationToken)
    {
        var open = WriterFor(request.Output, request.Options);
        var revisions = new Revisions();
        var first = Folding.Into(revisions) with { StopsAt = (run, _) => !run.IsLive && revisions.Columns.IsWholeFor(run.Scenario) };
        var seen = await loader.LoadAsync(request.Run, first, cancellationToken).ConfigureAwait(false);
        using var writer = open(ObservationTable.ColumnsOf(seen.Run.Scenario, revisions.Columns));
        var table = new ObservationTable(writer, revisions, request.Options.Defaults);
        var second = seen.Run.IsLive ? loader.RepeatAsync(seen, table, cancellationToken)
            : loader.LoadAsync(request.Run, Folding.Into(table), cancellationToken);
        table.AddOpenDecisions((await second.ConfigureAwait(false)).Run);
        writer.Finish();
        return table.Written;
    }

    private static Func<IReadOnlyList<WrittenColumn>, IRowWriter> WriterFor(Stream output, ExportOptions options)
    {
        switch (options)
        {
            case { Format: ExportFormat.Csv }:
                return columns => UserFiles.CreateCsv(output, columns, options.ByteOrderMark);
            case { Format: ExportFormat.Parquet, ByteOrderMark: false }:
                return columns => UserFiles.CreateParquet(output, columns);
            default:
                throw Refuse.Invalid(
                    "format",
                    options.Format == ExportFormat.Parquet ? "Only CSV has a byte-order mark." : "Only a table has these options.",
                    options.Format == ExportFormat.Parquet ? "Leave it out." : "Use CSV or Parquet.");
        }
    }
}
