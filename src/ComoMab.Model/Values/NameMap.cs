using System.Collections;
using System.Diagnostics.CodeAnalysis;

namespace ComoMab.Model;

/// <summary>
/// A small immutable map from names, sorted by name and compared by content. A look-up prefers the exact spelling and
/// otherwise ignores letter case, as the headers of files do.
/// </summary>
internal sealed class NameMap<T> : IReadOnlyDictionary<string, T>
{
    private readonly ValueList<(string Name, T Value)> _entries;

    public NameMap(IEnumerable<KeyValuePair<string, T>> entries) =>
        _entries = entries.OrderBy(e => e.Key, StringComparer.Ordinal).Select(e => (e.Key, e.Value)).ToValueList();

    // Most maps are empty, and sorting even nothing would have LINQ compiled for each T at every command's start.
    private NameMap() => _entries = ValueList<(string, T)>.Empty;

    public static NameMap<T> Empty { get; } = new();

    public int Count => _entries.Count;

    public ReadOnlySpan<(string Name, T Value)> Entries => _entries.Span;

    public IEnumerable<string> Keys => _entries.Select(e => e.Name);

    public IEnumerable<T> Values => _entries.Select(e => e.Value);

    public T this[string key] => TryGetValue(key, out var value) ? value : throw new KeyNotFoundException(key);

    public bool ContainsKey(string key) => TryGetValue(key, out _);

    public bool TryGetValue(string key, [MaybeNullWhen(false)] out T value) =>
        TryFind(key, StringComparison.Ordinal, out value)
            || TryFind(key, StringComparison.OrdinalIgnoreCase, out value);

    public IEnumerator<KeyValuePair<string, T>> GetEnumerator() =>
        _entries.Select(e => KeyValuePair.Create(e.Name, e.Value)).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    public override bool Equals(object? obj) => obj is NameMap<T> other && _entries.Equals(other._entries);

    public override int GetHashCode() => _entries.GetHashCode();

    public override string ToString() => _entries.ToString();

    private bool TryFind(string key, StringComparison comparison, [MaybeNullWhen(false)] out T value)
    {
        foreach (var entry in _entries.Span)
        {
            if (entry.Name.Equals(key, comparison))
            {
                value = entry.Value;
                return true;
            }
        }

        value = default;
        return false;
    }
}

internal static class NameMap
{
    /// <summary>The entries as an immutable map, copied unless they already are one.</summary>
    public static NameMap<T> ToNameMap<T>(this IEnumerable<KeyValuePair<string, T>> entries) =>
        entries as NameMap<T> ?? (entries is ICollection { Count: 0 } ? NameMap<T>.Empty : new NameMap<T>(entries));
}
