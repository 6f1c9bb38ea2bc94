using System.Security.Cryptography;
using System.Text;

namespace ComoMab.Server;

/// <summary>A named key and its rights. Only its hash is kept, so nothing can print it.</summary>
/// <param name="Name">What changes are recorded under; null for the one key of the environment, and for no key.</param>
/// <param name="Role">What it may do.</param>
/// <param name="Prefix">What the ID of every run that it may reach begins with.</param>
/// <param name="Sha256">The hash of its text, in lower-case hex. A key has 256 random bits, so a slow hash would add nothing.</param>
internal sealed record AccessKey(string? Name, Role Role, string Prefix, string Sha256)
{
    public static string[] RoleNames { get; } = ["read", "decide", "admin"];

    public static string NameOf(Role role) => RoleNames[(int)role - 1];

    public static string HashOf(string key) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(key)));

    public bool Reaches(string run) => run.StartsWith(Prefix, StringComparison.Ordinal);
}
