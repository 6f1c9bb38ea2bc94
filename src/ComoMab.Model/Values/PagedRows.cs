namespace ComoMab.Model;

/// <summary>
/// A growing table of rows, in chunks and pages of chunks that forks share until one of them writes. A fork therefore
/// costs next to nothing however many rows there are, and rows that were never written take no room.
/// </summary>
/// <remarks>It avoids LINQ, whose code for each <typeparamref name="T"/> would be compiled at every command's start.</remarks>
internal sealed class PagedRows<T>
    where T : unmanaged
{
    public const int ChunkRows = 1 << ChunkShift;

    private const int ChunkShift = 5;
    private const int PageShift = 11;
    private const int PageChunks = 1 << (PageShift - ChunkShift);

    private readonly int _width;
    private readonly T[] _blankChunk;
    private readonly Shared<T>[] _blankPage;
    private Shared<Shared<T>>[] _pages = [];
    private object _owner = new();

    public PagedRows(int width, T blank)
    {
        _width = width;
        _blankChunk = new T[ChunkRows * width];
        _blankPage = new Shared<T>[PageChunks];
        Array.Fill(_blankChunk, blank);
        Array.Fill(_blankPage, new Shared<T>(_blankChunk, null));
    }

    public ref readonly T this[int row, int column] => ref ChunkOf(row)[((row & (ChunkRows - 1)) * _width) + column];

    public ReadOnlySpan<T> RowOf(int row) => ChunkOf(row).AsSpan((row & (ChunkRows - 1)) * _width, _width);

    /// <summary>The cells of the chunk that holds a row.</summary>
    public T[] ChunkOf(int row) => _pages[row >> PageShift].Items[(row >> ChunkShift) & (PageChunks - 1)].Items;

    public void GrowTo(int rowCount)
    {
        if (_pages.Length == (rowCount >> PageShift) + 1)
        {
            return;
        }
        var pages = new Shared<Shared<T>>[(rowCount >> PageShift) + 1];
        for (var page = 0; page < pages.Length; page++)
        {
            pages[page] = page < _pages.Length ? _pages[page] : new(_blankPage, null);
        }

        _pages = pages;
    }

    public PagedRows<T> Fork()
    {
        var fork = (PagedRows<T>)MemberwiseClone();
        fork._pages = (Shared<Shared<T>>[])_pages.Clone();
        fork._owner = new object();
        _owner = new object();
        return fork;
    }

    public Span<T> Writable(int row) => WritableChunk(row).AsSpan((row & (ChunkRows - 1)) * _width, _width);

    public void Write(SnapshotWriter writer, int rowCount)
    {
        for (var row = 0; row < rowCount; row += ChunkRows)
        {
            var chunk = ChunkOf(row);
            writer.WriteAll<T>(chunk == _blankChunk ? [] : chunk.AsSpan(0, Math.Min(ChunkRows, rowCount - row) * _width));
        }
    }

    public void Read(SnapshotReader reader, int rowCount)
    {
        for (var row = 0; row < rowCount; row += ChunkRows)
        {
            if (reader.ReadAll<T>() is [_, ..] cells)
            {
                cells.CopyTo(WritableChunk(row), 0);
            }
        }
    }

    private T[] WritableChunk(int row) => Own(ref Own(ref _pages[row >> PageShift])[(row >> ChunkShift) & (PageChunks - 1)]);

    private TItem[] Own<TItem>(ref Shared<TItem> shared) =>
        shared.Owner == _owner ? shared.Items : (shared = new((TItem[])shared.Items.Clone(), _owner)).Items;

    private readonly record struct Shared<TItem>(TItem[] Items, object? Owner);
}
