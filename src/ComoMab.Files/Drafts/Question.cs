namespace ComoMab.Files;

/// <summary>Gets the answer to a question: some of its choices.</summary>
internal delegate IReadOnlyList<FlagChoice> Ask(Question question);

/// <summary>A possible answer, as the flag that gives it.</summary>
/// <param name="Flag">The flag.</param>
/// <param name="Value">Its value; null for "none", which goes with no other choice.</param>
/// <param name="Detail">A few of its values, or what it means.</param>
internal sealed record FlagChoice(string Flag, string? Value, string Detail);

/// <summary>What the table leaves in doubt, and would change the winner.</summary>
/// <param name="Text">The question.</param>
/// <param name="Choices">The possible answers.</param>
/// <param name="Guess">The likeliest of them.</param>
/// <param name="TakesSeveral">Whether choices of one flag may be combined.</param>
internal sealed record Question(string Text, IReadOnlyList<FlagChoice> Choices, IReadOnlyList<FlagChoice> Guess, bool TakesSeveral = false)
{
    /// <summary>A question whose choices are columns. The other choice is the guess if no column is.</summary>
    public static Question About(
        string text, string flag, IEnumerable<SampledColumn> columns, IEnumerable<SampledColumn> likely, FlagChoice? other = null)
    {
        FlagChoice[] others = other is null ? [] : [other];
        FlagChoice[] guess = [.. likely.Select(ChoiceOf)];
        return new Question(text, [.. columns.Select(ChoiceOf), .. others], guess.Length > 0 ? guess : others, TakesSeveral: true);

        FlagChoice ChoiceOf(SampledColumn column) => new(flag, column.Name, column.Examples);
    }

    /// <summary>Asks, and gives those of some columns that the answer names.</summary>
    public List<SampledColumn> Among(IEnumerable<SampledColumn> columns, Ask ask) => Named(columns, ask(this), Choices[0].Flag);

    /// <summary>Those of some columns that an answer names with a flag.</summary>
    public static List<SampledColumn> Named(IEnumerable<SampledColumn> columns, IReadOnlyList<FlagChoice> answer, string flag) =>
        [.. columns.Where(column => answer.Any(choice => choice.Flag == flag && choice.Value == column.Name))];
}
