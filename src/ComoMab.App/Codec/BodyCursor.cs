using System.Globalization;
using System.Numerics;
using System.Text.Json;

namespace ComoMab.App;

/// <summary>
/// Steps through an event's body, whose keys come in a fixed order. It always stands on the next token. A misfit is a
/// <see cref="FormatException"/> or one of the JSON reader's own exceptions.
/// </summary>
internal ref struct BodyCursor
{
    private const int MostDigits = 400_000;

    private readonly ReadOnlySpan<byte> _body;
    private Utf8JsonReader _json;
    private JsonTokenType _token;

    public BodyCursor(ReadOnlySpan<byte> body)
    {
        // A body stops short of its line's closing brace, so it is never a final block.
        _body = body;
        _json = new Utf8JsonReader(body, isFinalBlock: false, default);
        Advance();
    }

    public readonly bool IsAtKey => _token == JsonTokenType.PropertyName;

    public void Expect(JsonTokenType token)
    {
        if (!TryTake(token))
        {
            throw Misfit();
        }
    }

    public bool TryTake(JsonTokenType token) => _token == token && Advance();

    /// <summary>Takes the brace that closes the data, after which the body must end.</summary>
    public void End()
    {
        if (_token != JsonTokenType.EndObject || _json.BytesConsumed != _body.Length)
        {
            throw (Exception?)UnknownKey() ?? Misfit();
        }
    }

    public readonly bool IsAt(ReadOnlySpan<byte> key) => IsAtKey && _json.ValueSpan.SequenceEqual(key);

    public bool TryKey(ReadOnlySpan<byte> key) => IsAt(key) && Advance();

    public void Key(ReadOnlySpan<byte> key)
    {
        if (!TryKey(key))
        {
            throw new FormatException(
                $"The key \"{System.Text.Encoding.ASCII.GetString(key)}\" is missing or out of place.");
        }
    }

    public bool TryWord(ReadOnlySpan<byte> word) =>
        _token == JsonTokenType.String && _json.ValueSpan.SequenceEqual(word) && Advance();

    public long Whole(ReadOnlySpan<byte> key)
    {
        Key(key);
        return Whole();
    }

    public long Whole() => _token == JsonTokenType.Number && _json.TryGetInt64(out var value) && value >= 0 && Advance()
        ? value
        : throw Misfit();

    /// <summary>A whole number in quotes.</summary>
    public BigInteger Digits()
    {
        var digits = _token == JsonTokenType.String ? _json.ValueSpan : throw Misfit();
        return long.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var small) && Advance()
            ? small
            : digits.Length <= MostDigits ? BigInteger.Parse(Text(), NumberStyles.None, CultureInfo.InvariantCulture)
            : throw Misfit();
    }

    /// <summary>A finite number, or NaN for null.</summary>
    public double Number()
    {
        if (_token == JsonTokenType.Number && _json.ValueSpan is [var digit])
        {
            Advance();
            return digit - '0';
        }

        return TryTake(JsonTokenType.Null) ? double.NaN
            : _token == JsonTokenType.Number && _json.TryGetDouble(out var value) && double.IsFinite(value) && Advance()
                ? value
            : throw Misfit();
    }

    public string Text() =>
        _token == JsonTokenType.String && _json.GetString() is { } text && Advance() ? text : throw Misfit();

    /// <summary>The list of texts under an optional key, which is there only if it has some.</summary>
    public ValueList<string> Texts(ReadOnlySpan<byte> key) => TryKey(key) ? Texts() : ValueList<string>.Empty;

    /// <summary>A list of at least one text.</summary>
    public ValueList<string> Texts()
    {
        Expect(JsonTokenType.StartArray);
        List<string> texts = [Text()];
        while (!TryTake(JsonTokenType.EndArray))
        {
            texts.Add(Text());
        }

        return texts.ToValueList();
    }

    public bool Flag(ReadOnlySpan<byte> key) => TryKey(key) && (TryTake(JsonTokenType.True) ? true : throw Misfit());

    /// <summary>The arm that a text or a key names.</summary>
    public int Arm(Setup setup, JsonTokenType token = JsonTokenType.String)
    {
        var length = _token == token ? _json.ValueSpan.Length : throw Misfit();
        Span<char> name = length <= 64 ? stackalloc char[64] : new char[length];
        name = name[.._json.CopyString(name)];
        var arm = setup.FindArm(name)
            ?? throw new FormatException($"The run has no arm {Refuse.Quote(name.ToString())}.");
        Advance();
        return arm;
    }

    /// <summary>A nested value, through a reader of documents.</summary>
    public T Nested<T>(ReadOnlySpan<byte> key, Func<JsonElement, string, T> read)
    {
        Key(key);
        using var document = _token != JsonTokenType.None && JsonDocument.TryParseValue(ref _json, out var parsed)
            ? parsed
            : throw Misfit();
        Advance();
        return read(document.RootElement, System.Text.Encoding.ASCII.GetString(key));
    }

    public readonly FormatException Misfit() =>
        new($"Byte {_json.TokenStartIndex + 1} of its line does not fit the format.");

    private readonly RefusalException? UnknownKey() => IsAtKey && _json.GetString() is { } key && !EventFormat.Keys.Contains(key)
        ? EventFormat.Newer($"Its key {Refuse.Quote(key)} is unknown to this release.")
        : null;

    private bool Advance()
    {
        _token = _json.Read() ? _json.TokenType : JsonTokenType.None;
        return true;
    }
}
