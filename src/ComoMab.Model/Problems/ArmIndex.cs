using System.Collections.Immutable;

namespace ComoMab.Model;

/// <summary>Finds arms by name. It never changes, and one with more arms shares its entries.</summary>
internal sealed class ArmIndex
{
    /// <summary>Later arms are merged into a new dictionary once they outnumber the first by this many.</summary>
    private const int Slack = 64;

    private readonly Dictionary<string, int> _first;
    private readonly ImmutableDictionary<string, int> _later = ImmutableDictionary<string, int>.Empty;

    public ArmIndex(IReadOnlyList<Arm> arms)
    {
        _first = new Dictionary<string, int>(arms.Count, StringComparer.Ordinal);
        for (var arm = 0; arm < arms.Count; arm++)
        {
            _first[arms[arm].Name] = arm;
        }
    }

    private ArmIndex(Dictionary<string, int> first, ImmutableDictionary<string, int> later)
    {
        _first = first;
        _later = later;
    }

    public int? Find(ReadOnlySpan<char> name) =>
        _first.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(name, out var arm)
            || (!_later.IsEmpty && _later.TryGetValue(name.ToString(), out arm)) ? arm : null;

    /// <summary>The index of a table that has grown by its last so many arms.</summary>
    public ArmIndex Grown(IReadOnlyList<Arm> arms, int added) => added == 0 ? this
        : _later.Count + added > _first.Count + Slack ? new ArmIndex(arms)
        : new ArmIndex(
            _first, _later.SetItems(Enumerable.Range(arms.Count - added, added).Select(arm => KeyValuePair.Create(arms[arm].Name, arm))));

    public static RefusalException NoSuchArm(string name, string place, IEnumerable<Arm> known) =>
        Refuse.As(
            RefusalKind.UnknownArm, place, $"There is no arm {Refuse.Quote(name)}.", Spelling.Suggest(name, known.Select(arm => arm.Name)))
            .At(new Location { Arm = name });
}
