using System.Security.Cryptography;

namespace ComoMab.App;

/// <summary>
/// Extends a chain: an event's hash is the SHA-256 of the previous hash followed by the event's body.
/// </summary>
internal sealed class HashChain(EventHash head) : IDisposable
{
    private readonly IncrementalHash _sha = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
    private byte[] _input = new byte[512];

    public EventHash Head { get; private set; } = head;

    /// <param name="body">The event's exported line, up to but without its final <c>,"hash":</c>.</param>
    public EventHash Extend(ReadOnlySpan<byte> body)
    {
        // One call into the native library costs more than the copy that saves it.
        var length = EventHash.Size + body.Length;
        if (_input.Length < length)
        {
            _input = new byte[length];
        }

        Head.CopyTo(_input);
        body.CopyTo(_input.AsSpan(EventHash.Size));
        _sha.AppendData(_input, 0, length);
        Span<byte> hash = stackalloc byte[EventHash.Size];
        _sha.GetHashAndReset(hash);
        return Head = new EventHash(hash);
    }

    public void Dispose() => _sha.Dispose();
}
