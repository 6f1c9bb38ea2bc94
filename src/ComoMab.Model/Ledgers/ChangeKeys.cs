using System.Collections.Immutable;

namespace ComoMab.Model;

/// <summary>The keys of a run's latest changes, each with its event's position and its request's fingerprint. It never changes.</summary>
internal sealed record ChangeKeys(
    ImmutableDictionary<string, (long Position, string? Fingerprint)> Known, ImmutableQueue<string> InOrder)
{
    public static ChangeKeys Empty { get; } = new(ImmutableDictionary<string, (long, string?)>.Empty, []);

    public static ChangeKeys Read(SnapshotReader reader)
    {
        var keys = Empty;
        reader.ReadEach(() => keys = keys.With(reader.ReadText()!, reader.ReadWhole(), reader.ReadText()));
        return keys;
    }

    public ChangeKeys With(string key, long position, string? fingerprint)
    {
        var (known, inOrder) = Known.Count < Limits.RememberedChanges
            ? (Known, InOrder)
            : (Known.Remove(InOrder.Peek()), InOrder.Dequeue());
        return new ChangeKeys(known.SetItem(key, (position, fingerprint)), inOrder.Enqueue(key));
    }

    public void Write(SnapshotWriter writer) => writer.WriteEach([.. InOrder], key =>
    {
        writer.WriteText(key);
        writer.WriteWhole(Known[key].Position);
        writer.WriteText(Known[key].Fingerprint);
    });
}
