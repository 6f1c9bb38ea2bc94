namespace ComoMab.Model;

/// <summary>Numbers distinct states of a fixed length in the order in which they first appear.</summary>
/// <param name="length">The words in a state.</param>
internal sealed class StateTable(int length)
{
    private long[] _states = new long[16 * length];
    private int[] _slots = new int[32];

    public int Count { get; private set; }

    public ReadOnlySpan<long> this[int index] => _states.AsSpan(index * length, length);

    public static int Hash(ReadOnlySpan<long> words)
    {
        var hash = 0UL;
        foreach (var word in words)
        {
            hash = (hash ^ (ulong)word) * 0x9E3779B97F4A7C15;
            hash ^= hash >> 29;
        }

        return (int)((hash * 0x9E3779B97F4A7C15) >> 33);
    }

    public int Intern(ReadOnlySpan<long> state)
    {
        var slot = SlotOf(state);
        if (_slots[slot] != 0)
        {
            return _slots[slot] - 1;
        }

        state.CopyTo(_states.AsSpan(Count * length));
        _slots[slot] = ++Count;
        if (Count * 2 == _slots.Length)
        {
            Array.Resize(ref _states, _states.Length * 2);
            _slots = new int[_slots.Length * 2];
            for (var index = 0; index < Count; index++)
            {
                _slots[SlotOf(this[index])] = index + 1;
            }
        }

        return Count - 1;
    }

    public void Clear()
    {
        Array.Clear(_slots);
        Count = 0;
    }

    private int SlotOf(ReadOnlySpan<long> state)
    {
        var slot = Hash(state) & (_slots.Length - 1);
        while (_slots[slot] != 0 && !state.SequenceEqual(this[_slots[slot] - 1]))
        {
            slot = (slot + 1) & (_slots.Length - 1);
        }

        return slot;
    }
}
