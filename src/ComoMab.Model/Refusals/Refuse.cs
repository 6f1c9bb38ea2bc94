using System.Globalization;

namespace ComoMab.Model;

/// <summary>Makes the exceptions that carry a refusal from deep inside an operation, such as a store's, to its public edge.</summary>
public static class Refuse
{
    private const int LongestQuote = 80;

    /// <summary>The input is wrong.</summary>
    public static RefusalException Invalid(string place, string problem, string remedy) =>
        As(RefusalKind.Invalid, place, problem, remedy);

    internal static RefusalException TooLarge(string place, string problem, string remedy) =>
        As(RefusalKind.TooLarge, place, problem, remedy);

    internal static RefusalException Conflict(string place, string problem, string remedy) =>
        As(RefusalKind.Conflict, place, problem, remedy);

    /// <summary>A refusal of any kind: where it is, what is wrong, and what to do about it.</summary>
    public static RefusalException As(RefusalKind kind, string place, string problem, string remedy) =>
        new(new Refusal { Kind = kind, Place = place, Problem = problem, Remedy = remedy });

    /// <summary>The same refusal, with a more particular reason.</summary>
    internal static RefusalException Because(this RefusalException refused, RefusalKind code) =>
        new(refused.Refusal with { Code = code }, refused.InnerException);

    /// <summary>The same refusal, with its place in parts.</summary>
    internal static RefusalException At(this RefusalException refused, Location location) =>
        new(refused.Refusal with { Location = location }, refused.InnerException);

    /// <summary>An event cannot follow those before it.</summary>
    internal static RefusalException BadEvent(string problem) =>
        As(RefusalKind.BadHistory, "event", problem, "Restore the run from a backup or an export.");

    /// <summary>A user's text for a message: quoted, shortened, and without control characters.</summary>
    public static string Quote(string text) =>
        $"\"{Printable(text.Length > LongestQuote ? text[..LongestQuote] + "…" : text)}\"";

    /// <summary>The first few names, quoted.</summary>
    public static string Some(IEnumerable<string> names)
    {
        const int Shown = 12;
        var first = names.Take(Shown + 1).ToList();
        return string.Join(", ", first.Take(Shown).Select(Quote)) + (first.Count > Shown ? ", …" : "");
    }

    /// <summary>The text without the characters that would steer a terminal.</summary>
    public static string Printable(string text) => string.Concat(text.Select(c => char.IsControl(c) ? '\uFFFD' : c));

    /// <summary>A number for a message, the same under every culture.</summary>
    public static string Number(double value) => value.ToString(CultureInfo.InvariantCulture);

    /// <summary>A count with thousands separators, the same under every culture.</summary>
    internal static string Count(System.Numerics.BigInteger value) => value.ToString("N0", CultureInfo.InvariantCulture);
}
