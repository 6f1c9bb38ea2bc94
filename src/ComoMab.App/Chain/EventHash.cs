using System.Buffers;
using System.Runtime.CompilerServices;

namespace ComoMab.App;

/// <summary>A link of a run's hash chain: a SHA-256 value. The default, all zeros, precedes the first event.</summary>
public readonly struct EventHash : IEquatable<EventHash>
{
    /// <summary>The length of a hash in bytes.</summary>
    public const int Size = 32;

    private readonly Bytes _bytes;

    /// <summary>The hash with these 32 bytes.</summary>
    public EventHash(ReadOnlySpan<byte> bytes)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(bytes.Length, Size, nameof(bytes));
        bytes.CopyTo(_bytes);
    }

    /// <summary>Whether two hashes have the same bytes.</summary>
    public static bool operator ==(EventHash left, EventHash right) => left.Equals(right);

    /// <summary>Whether two hashes differ.</summary>
    public static bool operator !=(EventHash left, EventHash right) => !left.Equals(right);

    /// <summary>Reads 64 hexadecimal digits.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, out EventHash hash)
    {
        Span<byte> bytes = stackalloc byte[Size];
        var isHash = text.Length == 2 * Size
            && Convert.FromHexString(text, bytes, out _, out _) == OperationStatus.Done;
        hash = isHash ? new EventHash(bytes) : default;
        return isHash;
    }

    /// <summary>A copy of the 32 bytes.</summary>
    public byte[] ToArray() => [.. _bytes];

    /// <inheritdoc/>
    public bool Equals(EventHash other) => ((ReadOnlySpan<byte>)_bytes).SequenceEqual(other._bytes);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => obj is EventHash other && Equals(other);

    /// <inheritdoc/>
    public override int GetHashCode() => BitConverter.ToInt32(_bytes);

    /// <summary>The hash in lower-case hex.</summary>
    public override string ToString() => Convert.ToHexStringLower(_bytes);

    internal void CopyTo(Span<byte> destination) => ((ReadOnlySpan<byte>)_bytes).CopyTo(destination);

    [InlineArray(Size)]
    private struct Bytes
    {
        private byte _first;
    }
}
