using System.Runtime.InteropServices;
using System.Security.Cryptography;

namespace ComoMab.Server;

/// <summary>The secret that requests carry. Only its hash is kept, so nothing can print it.</summary>
internal sealed class ApiKey
{
    private const string Scheme = "Bearer ";

    private readonly byte[] _hash;

    private ApiKey(string key) => _hash = SHA256.HashData(MemoryMarshal.AsBytes(key.AsSpan()));

    /// <returns>
    /// Null if none is set. White space around a key, as a file of secrets leaves it, does not count.
    /// </returns>
    public static ApiKey? Of(string? text) => string.IsNullOrEmpty(text) ? null
        : text.Trim() is { Length: > 0 } key && !key.AsSpan().ContainsAnyExceptInRange(' ', '~') ? new ApiKey(key)
        : throw Refuse.Invalid(
            ServerSettings.KeyVariable,
            "It cannot be sent in a header.",
            "Use printable ASCII, such as the output of \"openssl rand -hex 32\".");

    /// <summary>Compares hashes, so that the time it takes tells neither the key's length nor any part of it.</summary>
    public bool IsIn(string? authorization)
    {
        if (authorization?.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase) != true)
        {
            return false;
        }

        Span<byte> given = stackalloc byte[SHA256.HashSizeInBytes];
        SHA256.HashData(MemoryMarshal.AsBytes(authorization.AsSpan(Scheme.Length).Trim()), given);
        return CryptographicOperations.FixedTimeEquals(given, _hash);
    }
}
