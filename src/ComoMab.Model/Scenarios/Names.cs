namespace ComoMab.Model;

/// <summary>What may be a name: text that survives a table cell, a terminal and an event unchanged.</summary>
internal static class Names
{
    public static bool IsSound(string? name) => FaultOf(name) is null;

    public static void Check(string? name, string place)
    {
        if (FaultOf(name) is var (kind, problem, remedy))
        {
            throw Refuse.As(kind, place, problem, remedy);
        }
    }

    /// <summary>Whether every surrogate has its partner, without which the text has no UTF-8 form.</summary>
    public static bool IsUnicode(string text)
    {
        for (var at = 0; at < text.Length; at++)
        {
            if (char.IsSurrogate(text[at]) && !char.IsSurrogatePair(text, at++))
            {
                return false;
            }
        }

        return true;
    }

    public static void CheckSha256(string hash, string place)
    {
        if (hash.Length != 64 || !hash.All(char.IsAsciiHexDigitLower))
        {
            throw Refuse.Invalid(place, $"{Refuse.Quote(hash)} is not a SHA-256.", "Give 64 lower-case hex digits.");
        }
    }

    private static (RefusalKind Kind, string Problem, string Remedy)? FaultOf(string? name)
    {
        if (string.IsNullOrWhiteSpace(name))
        {
            return (RefusalKind.Invalid, "The name is empty.", "Give one.");
        }

        if (name.Length > Limits.NameLength)
        {
            return (RefusalKind.TooLarge,
                $"{Refuse.Quote(name)} is longer than the limit of {Limits.NameLength} characters.", "Shorten it.");
        }

        if (char.IsWhiteSpace(name[0]) || char.IsWhiteSpace(name[^1]))
        {
            return (RefusalKind.Invalid, $"{Refuse.Quote(name)} begins or ends with a space.", "Remove the space.");
        }

        var printable = IsUnicode(name);
        foreach (var character in name)
        {
            printable &= !char.IsControl(character);
        }

        return printable ? null : (RefusalKind.Invalid,
            $"{Refuse.Quote(name)} holds a line break, a tab or another unprintable character.", "Remove it.");
    }
}
