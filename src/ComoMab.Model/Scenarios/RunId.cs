namespace ComoMab.Model;

/// <summary>What can name a run: in any store, and in a URL, where "." and ".." would be steps.</summary>
public static class RunId
{
    private const int Longest = 100;

    /// <summary>Whether it is 1 to 100 of the ASCII letters, digits, <c>.</c>, <c>_</c> and <c>-</c>.</summary>
    public static bool IsValid(string run) =>
        run.Length is > 0 and <= Longest && run is not ("." or "..")
        && run.All(c => char.IsAsciiLetterOrDigit(c) || c is '.' or '_' or '-');

    /// <summary>Refuses what is not <see cref="IsValid"/>.</summary>
    /// <exception cref="RefusalException">It is not.</exception>
    public static void Check(string run)
    {
        if (!IsValid(run))
        {
            throw Refuse.Invalid(
                PlaceOf(run),
                "This cannot be the ID of a run.",
                $"Use 1 to {Longest} of the ASCII letters, digits, \".\", \"_\" and \"-\".");
        }
    }

    /// <summary>How a refusal names a run. What may be a store's address in its place, with a password, is not repeated.</summary>
    internal static string PlaceOf(string run) => run.AsSpan().ContainsAny('@', '=') ? "run" : $"run {Refuse.Quote(run)}";
}
