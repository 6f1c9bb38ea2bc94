using System.Security.Cryptography;
using System.Text;

namespace ComoMab.Model.Tests;

/// <summary>Pins every bit of a long series of numbers in a few characters.</summary>
internal static class Fingerprint
{
    public static string Of(IEnumerable<double> values) => Convert.ToHexStringLower(SHA256.HashData(
        Encoding.ASCII.GetBytes(string.Concat(values.Select(v => $"{BitConverter.DoubleToUInt64Bits(v):x16}")))))[..16];
}
