using System.Globalization;

namespace ComoMab.Model;

/// <summary>One part of a request's context: a number, a text, tags, a vector, or by default nothing.</summary>
public readonly record struct ContextValue
{
    private static readonly object NumberTag = new();

    /// <summary>The text, a list, <see cref="NumberTag"/>, or null for a missing value.</summary>
    private readonly object? _textOrTag;
    private readonly double _number;

    private ContextValue(object? textOrTag, double number)
    {
        _textOrTag = textOrTag;
        _number = number;
    }

    /// <summary>The number; null for a text or a missing value.</summary>
    public double? Number => ReferenceEquals(_textOrTag, NumberTag) ? _number : null;

    /// <summary>The text; null for a number or a missing value.</summary>
    public string? Text => _textOrTag as string;

    /// <summary>The tags; null for any other value.</summary>
    public IReadOnlyList<string>? Tags => _textOrTag as ValueList<string>;

    /// <summary>The vector, in single precision; null for any other value.</summary>
    public IReadOnlyList<float>? Vector => Floats;

    /// <summary>The hashes of a free text's distinct words, in rising order; null for any other value.</summary>
    public IReadOnlyList<uint>? Words => _textOrTag as ValueList<uint>;

    internal ValueList<float>? Floats => _textOrTag as ValueList<float>;

    /// <summary>Whether it is nothing.</summary>
    public bool IsMissing => _textOrTag is null;

    /// <summary>A number as a value.</summary>
    public static implicit operator ContextValue(double number) => FromDouble(number);

    /// <summary>A text as a value; null is a missing one.</summary>
    public static implicit operator ContextValue(string? text) => FromString(text);

    /// <summary>A number as a value. −0 becomes 0.</summary>
    public static ContextValue FromDouble(double number) => new(NumberTag, number + 0.0);

    /// <summary>A text as a value; null is a missing one.</summary>
    public static ContextValue FromString(string? text) => new(text, 0);

    /// <summary>Some tags as a value; none are a missing one.</summary>
    public static ContextValue FromTags(IEnumerable<string> tags) => OfList(tags);

    /// <summary>A vector as a value; an empty one is missing.</summary>
    public static ContextValue FromVector(IEnumerable<double> numbers) => OfList(numbers.Select(number => (float)number + 0f));

    /// <summary>The value as a cell of a table holds it, under every culture; empty for a missing one.</summary>
    public override string ToString() => _textOrTag switch
    {
        ValueList<string> tags => string.Join(',', tags),
        ValueList<float> vector => string.Join(',', vector.Select(number => number.ToString(CultureInfo.InvariantCulture))),
        ValueList<uint> words => ListValues.WordsPrefix + string.Join(',', words),
        _ => Number is { } number ? Refuse.Number(number) : Text ?? "",
    };

    internal static ContextValue OfList<T>(IEnumerable<T> items) => items.ToValueList() is [_, ..] list ? new(list, 0) : default;
}
