namespace ComoMab.Model;

/// <summary>One part of a request's context: a number, a text, or by default nothing.</summary>
public readonly record struct ContextValue
{
    private static readonly object NumberTag = new();

    /// <summary>The text, <see cref="NumberTag"/>, or null for a missing value.</summary>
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

    /// <summary>Whether it is neither a number nor a text.</summary>
    public bool IsMissing => _textOrTag is null;

    /// <summary>A number as a value.</summary>
    public static implicit operator ContextValue(double number) => FromDouble(number);

    /// <summary>A text as a value; null is a missing one.</summary>
    public static implicit operator ContextValue(string? text) => FromString(text);

    /// <summary>A number as a value. −0 becomes 0.</summary>
    public static ContextValue FromDouble(double number) => new(NumberTag, number + 0.0);

    /// <summary>A text as a value; null is a missing one.</summary>
    public static ContextValue FromString(string? text) => new(text, 0);

    /// <summary>The text, or the number as it is written under every culture; empty for a missing value.</summary>
    public override string ToString() => Number is { } number ? Refuse.Number(number) : Text ?? "";
}
