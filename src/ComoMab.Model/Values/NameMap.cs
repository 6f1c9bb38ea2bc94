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

    /// <remarks>It avoids LINQ, which would be compiled for each T at every command's start, and is slow for a request's rows.</remarks>
    public NameMap(IEnumerable<KeyValuePair<string, T>> entries)
    {
        var sorted = new (string Name, T Value)[entries.TryGetNonEnumeratedCount(out var known) ? known : 4];
        var count = 0;
        var isSorted = true;
        foreach (var (name, value) in entries)
        {
            if (count == sorted.Length)
            {
                Array.Resize(ref sorted, 1 + (2 * count));
            }

            isSorted &= count == 0 || string.CompareOrdinal(sorted[count - 1].Name, name) <= 0;
            sorted[count++] = (name, value);
        }

        Array.Resize(ref sorted, count);
        if (!isSorted)
        {
            sorted.AsSpan().Sort((first, second) => string.CompareOrdinal(first.Name, second.Name));
        }

        _entries = new(sorted);
    }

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

    public IEnumerator<KeyValuePair<string, T>> GetEnumerator()
    {
        for (var index = 0; index < Count; index++)
        {
            yield return new(_entries[index].Name, _entries[index].Value);
        }
    }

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
