namespace ComoMab.Files;

internal enum ColumnKind
{
    Whole,
    Number,
    Text,
}

internal sealed record WrittenColumn(string Name, ColumnKind Kind);

/// <summary>Writes a table cell by cell, each with the method for its column's kind. Null is an empty cell.</summary>
internal interface IRowWriter : IDisposable
{
    void Text(string? text);

    void Number(double? value);

    void Number(long value);

    void EndRow();

    /// <summary>Writes all that is held back. The stream stays open.</summary>
    void Finish();
}
