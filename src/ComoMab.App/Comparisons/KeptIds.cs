using System.Security.Cryptography;
using System.Text;

namespace ComoMab.App;

/// <summary>
/// The IDs of a comparison's runs. They depend only on the names and the seed, so a repeat finds its runs, and
/// machines with disjoint seeds never write to the same one.
/// </summary>
internal static class KeptIds
{
    /// <summary>Two such parts, two hyphens and the 20 digits of a seed make the longest ID.</summary>
    private const int LongestPart = 39;
    private const int HashDigits = 8;

    public static string Of(string prefix, string policy, ulong seed) => $"{Part(prefix)}-{Part(policy)}-{seed}";

    /// <summary>
    /// A name as it is if an ID can hold it; otherwise what it can, and a hash that keeps names apart.
    /// </summary>
    private static string Part(string name)
    {
        if (name.Length <= LongestPart && RunId.IsValid(name) && name[0] != '-')
        {
            return name;
        }

        var plain = string.Concat(
            name.Take(LongestPart - HashDigits - 1).Select(c => char.IsAsciiLetterOrDigit(c) ? c : '_'));
        return $"{plain}.{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(name)))[..HashDigits]}";
    }
}
