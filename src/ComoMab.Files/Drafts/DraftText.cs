using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace ComoMab.Files;

/// <summary>Writes a scenario for people to edit: a setting a line, below the comments that explain it.</summary>
internal sealed class DraftText
{
    private const int Width = 120;

    private readonly StringBuilder _text = new("{\n");
    private readonly List<string> _guesses = [];
    private int _depth = 1;

    /// <summary>Where the comma goes if another item follows at this depth; −1 if none has been written there.</summary>
    private int _end = -1;

    /// <summary>The comments that say what was guessed.</summary>
    public IReadOnlyList<string> Guesses => _guesses;

    public static string Json(string text) => $"\"{JsonEncodedText.Encode(text, JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\"";

    public static string Json(IEnumerable<string> texts) => $"[{string.Join(", ", texts.Select(Json))}]";

    /// <summary>An object on one line, without the members that have no value.</summary>
    public static string Json(params IEnumerable<(string Key, string? Json)> members) =>
        $"{{ {string.Join(", ", members.Where(each => each.Json is not null).Select(each => $"{Json(each.Key)}: {each.Json}"))} }}";

    public void Guess(string? sentences)
    {
        if (sentences is not null)
        {
            _guesses.Add(sentences);
            Comment(sentences);
        }
    }

    public void Comment(string sentences)
    {
        var line = "";
        foreach (var word in Refuse.Printable(sentences).Split(default(char[]), StringSplitOptions.RemoveEmptyEntries))
        {
            if (line.Length > 0 && (2 * _depth) + line.Length + word.Length + 3 > Width)
            {
                Line($"//{line}");
                line = "";
            }

            line += $" {word}";
        }

        Line($"//{line}");
    }

    /// <param name="key">Null within a list.</param>
    /// <param name="json">The value; null to write nothing.</param>
    public void Set(string? key, string? json)
    {
        if (json is not null)
        {
            if (_end >= 0)
            {
                _text.Insert(_end, ',');
            }

            Line(key is null ? json : $"{Json(key)}: {json}");
            _end = _text.Length - 1;
        }
    }

    /// <summary>Writes a list or an object over several lines.</summary>
    public void Nest(string key, string brackets, Action write)
    {
        Set(key, brackets[..1]);
        _depth++;
        _end = -1;
        write();
        _depth--;
        Line(brackets[1..]);
        _end = _text.Length - 1;
    }

    /// <summary>Writes comments that keep their spaces.</summary>
    public void Table(IEnumerable<string> lines) => lines.ToList().ForEach(line => Line($"// {Refuse.Printable(line)}"));

    public override string ToString() => $"{_text}}}\n";

    private void Line(string text) => _text.Append(' ', 2 * _depth).Append(text).Append('\n');
}
