using System.Text;

namespace ComoMab.Model;

internal static class Accents
{
    /// <summary>The text with ASCII in place of its full-width forms. It needs no Unicode data, which a host may run without.</summary>
    public static string HalfWidth(string text) =>
        string.Concat(text.Select(letter => letter is >= '！' and <= '～' ? (char)(letter - '！' + '!') : letter));

    /// <summary>A category without what does not set it apart: letter case, width and the spaces around it.</summary>
    public static string Folded(string text) => (Ascii.IsValid(text) ? text : HalfWidth(text)).Trim().ToLowerInvariant();

    /// <summary>What gives a name the spelling of the one known name from which it differs only in how its accents are stored.</summary>
    public static Func<string, string> SpellingAmong(IEnumerable<string> known)
    {
        var spellings = known.ToLookup(name => Composed(name));
        return name => spellings[Composed(name)].ToList() is [var only] ? only : name;
    }

    /// <summary>The text with each accent joined to its letter, so that what looks the same is the same.</summary>
    public static string Composed(string text, NormalizationForm form = NormalizationForm.FormC)
    {
        try
        {
            return Ascii.IsValid(text) ? text : text.Normalize(form);
        }
        catch (ArgumentException)
        {
            // Text with a code point that Unicode rules out has no other form.
            return text;
        }
    }
}
