using System.Globalization;
using System.Text.RegularExpressions;

namespace ComoMab.Cli;

/// <summary>Puts the questions of <c>init</c> to the person at the terminal. If nobody is there, it takes the guesses.</summary>
/// <param name="terminal">Where the questions go.</param>
/// <param name="words">The command as it was given, without the tool's name.</param>
internal sealed partial class Interview(Terminal terminal, IEnumerable<string> words)
{
    private readonly List<FlagChoice> _answers = [];

    /// <summary>Whether a question got only a guess.</summary>
    public bool HasGuessed { get; private set; }

    /// <summary>The command with the answers and the guesses as flags, for a shell.</summary>
    public string Command => string.Join(' ', words.Concat(_answers.SelectMany(WordsOf)).Prepend("comomab").Select(ShellWord));

    public bool HasAsked => _answers.Count > 0;

    public IReadOnlyList<FlagChoice> Ask(Question question)
    {
        terminal.Notice(question.Text);
        var flags = question.Choices.Select(choice => string.Join(' ', WordsOf(choice).Select(ShellWord))).ToList();
        var width = flags.Max(flag => flag.Length);
        foreach (var (at, choice) in question.Choices.Index())
        {
            terminal.Notice($"{(question.Guess.Contains(choice) ? '*' : ' ')}{at + 1,3}  {flags[at].PadRight(width)}  {choice.Detail}");
        }

        var answer = HasGuessed || terminal.Keyboard is null ? null : ReadAnswer(question, terminal.Keyboard);
        terminal.Notice("");
        HasGuessed |= answer is null;
        _answers.AddRange(answer ?? question.Guess);
        return answer ?? question.Guess;
    }

    /// <summary>The flags that take a list read it as a row of CSV, and "none" without quotes as the empty one.</summary>
    private static string[] WordsOf(FlagChoice choice) => choice.Value is not { } value ? [choice.Flag, "none"]
        : choice.Flag is "--sheet" or "--count" or "--unit" || !(value == "none" || value.AsSpan().ContainsAny(',', '"'))
            ? [choice.Flag, value]
        : [choice.Flag, $"\"{value.Replace("\"", "\"\"", StringComparison.Ordinal)}\""];

    private static string ShellWord(string word) =>
        PlainWord().IsMatch(word) ? word : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";

    [GeneratedRegex(@"\A[\w./:-][\w./:=-]*\z")]
    private static partial Regex PlainWord();

    /// <returns>Null at the end of the input.</returns>
    private IReadOnlyList<FlagChoice>? ReadAnswer(Question question, TextReader keyboard)
    {
        while (true)
        {
            terminal.Error.Write($"Type {(question.TakesSeveral ? "one or more numbers" : "a number")}, or press Enter for *: ");
            if (keyboard.ReadLine() is not { } line)
            {
                return null;
            }

            var chosen = line.Split([' ', ','], StringSplitOptions.RemoveEmptyEntries)
                .Select(word => int.TryParse(word, CultureInfo.InvariantCulture, out var number) ? number : 0).Distinct()
                .Select(number => question.Choices.ElementAtOrDefault(number - 1)).ToList();
            if (chosen is [] or [not null]
                || (question.TakesSeveral && chosen.TrueForAll(each => each?.Value is not null && each.Flag == chosen[0]!.Flag)))
            {
                return chosen.Count == 0 ? question.Guess : [.. chosen.OfType<FlagChoice>()];
            }
        }
    }
}
