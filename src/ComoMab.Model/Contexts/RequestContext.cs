using System.Collections;
using System.Diagnostics.CodeAnalysis;

namespace ComoMab.Model;

/// <summary>
/// What one request told of itself, checked against the scenario's <c>context</c>. It is immutable and compares by content.
/// As a dictionary it holds the parts that were given, under their declared names; a look-up ignores letter case.
/// </summary>
[SuppressMessage("Naming", "CA1710", Justification = "It is a context first, and a dictionary only for reading.")]
public sealed class RequestContext : IReadOnlyDictionary<string, ContextValue>, IEquatable<RequestContext>
{
    private readonly NameMap<FeatureKind> _declared;
    private readonly ContextValue[] _values;

    /// <param name="declared">The scenario's context.</param>
    /// <param name="values">One sound value for each declared part, in their order. Nobody changes it from now on.</param>
    internal RequestContext(NameMap<FeatureKind> declared, ContextValue[] values)
    {
        _declared = declared;
        _values = values;
        foreach (var value in values)
        {
            Count += value.IsMissing ? 0 : 1;
            ListLength += value.Vector?.Count ?? value.Words?.Count ?? value.Tags?.Count ?? 0;
        }
    }

    /// <summary>The context of a request that told nothing.</summary>
    public static RequestContext Empty { get; } = new(NameMap<FeatureKind>.Empty, []);

    /// <summary>How many parts were given.</summary>
    public int Count { get; }

    /// <summary>How many words, tags and numbers its lists hold.</summary>
    internal int ListLength { get; }

    /// <summary>How many parts are declared; 0 for <see cref="Empty"/>.</summary>
    internal int PartCount => _values.Length;

    /// <inheritdoc/>
    public IEnumerable<string> Keys => this.Select(part => part.Key);

    /// <inheritdoc/>
    public IEnumerable<ContextValue> Values => _values.Where(value => !value.IsMissing);

    /// <inheritdoc/>
    public ContextValue this[string key] => TryGetValue(key, out var value) ? value : throw new KeyNotFoundException(key);

    /// <inheritdoc/>
    public bool ContainsKey(string key) => TryGetValue(key, out _);

    /// <inheritdoc/>
    public bool TryGetValue(string key, out ContextValue value)
    {
        value = At(ContextRules.PositionOf(_declared, key));
        return !value.IsMissing;
    }

    /// <inheritdoc/>
    public IEnumerator<KeyValuePair<string, ContextValue>> GetEnumerator()
    {
        for (var position = 0; position < _values.Length; position++)
        {
            if (!_values[position].IsMissing)
            {
                yield return KeyValuePair.Create(_declared.Entries[position].Name, _values[position]);
            }
        }
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <inheritdoc/>
    public bool Equals(RequestContext? other) => other is not null && Count == other.Count
        && (ReferenceEquals(_declared, other._declared) ? _values.AsSpan().SequenceEqual(other._values) : this.SequenceEqual(other));

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as RequestContext);

    /// <inheritdoc/>
    public override int GetHashCode() => Values.Aggregate(0, HashCode.Combine);

    /// <summary>The parts as <c>name=value</c>, with commas between.</summary>
    public override string ToString() => string.Join(", ", this.Select(part => $"{part.Key}={part.Value}"));

    /// <summary>This context with another value, or none, at a position.</summary>
    internal RequestContext With(int position, ContextValue value)
    {
        ContextValue[] values = [.. _values];
        values[position] = value;
        return new RequestContext(_declared, values);
    }

    /// <summary>Whether its positions are those of a declared context.</summary>
    internal bool Fits(IReadOnlyDictionary<string, FeatureKind> declared) => Count == 0 || _declared.Equals(declared);

    /// <summary>The value of the declared part at a position; a missing one where there is no such position.</summary>
    internal ContextValue At(int position) => (uint)position < (uint)_values.Length ? _values[position] : default;
}
