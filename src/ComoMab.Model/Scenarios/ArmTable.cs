using System.Collections;
using System.Collections.Immutable;

namespace ComoMab.Model;

/// <summary>
/// The arms of a run whose requests bring candidates. It never changes, and one with another arm shares nearly all of it, so a request
/// costs the same however many arms there are.
/// </summary>
internal sealed class ArmTable(ImmutableList<Arm> arms, ImmutableDictionary<string, int> indices) : IReadOnlyList<Arm>
{
    public int Count => arms.Count;

    public Arm this[int index] => arms[index];

    public static ArmTable Of(IReadOnlyList<Arm> arms) =>
        arms as ArmTable
            ?? new([.. arms], arms.Index().ToImmutableDictionary(arm => arm.Item.Name, arm => arm.Index, StringComparer.Ordinal));

    public int? Find(string name) => indices.TryGetValue(name, out var index) ? index : null;

    /// <summary>The table with an arm in place of another, or at its end.</summary>
    public ArmTable With(int index, Arm arm) => index == Count
        ? new(arms.Add(arm), indices.Add(arm.Name, index))
        : new(arms.SetItem(index, arm), indices.Remove(arms[index].Name).Add(arm.Name, index));

    public IEnumerator<Arm> GetEnumerator() => arms.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    public override bool Equals(object? obj) =>
        ReferenceEquals(this, obj) || (obj is IReadOnlyList<Arm> other && this.SequenceEqual(other));

    public override int GetHashCode() => Count;
}
