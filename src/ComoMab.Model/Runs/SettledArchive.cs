namespace ComoMab.Model;

/// <summary>
/// The settled decisions of a snapshot, in the order in which they settled. A command asks for one of thousands at
/// most, so each is read only when it is asked for. Nobody changes it.
/// </summary>
/// <param name="rounds">Each one's round.</param>
/// <param name="settledInRounds">Each one's <see cref="LedgerEntry.SettledInRound"/>.</param>
/// <param name="keys">Each one's key, or an empty text.</param>
/// <param name="read">Reads one by its index, from any thread.</param>
internal sealed class SettledArchive(long[] rounds, long[] settledInRounds, string[] keys, Func<int, LedgerEntry> read)
{
    public static SettledArchive Empty { get; } = new([], [], [], _ => throw new InvalidOperationException());

    public int Count => rounds.Length;

    public long SettledInRound(int index) => settledInRounds[index];

    public IEnumerable<LedgerEntry> From(int first) => Enumerable.Range(first, Count - first).Select(read);

    public LedgerEntry? Find(long round, int first) =>
        Array.IndexOf(rounds, round, first) is >= 0 and var index ? read(index) : null;

    public LedgerEntry? Find(string key, int first) =>
        key.Length > 0 && Array.IndexOf(keys, key, first) is >= 0 and var index ? read(index) : null;
}
