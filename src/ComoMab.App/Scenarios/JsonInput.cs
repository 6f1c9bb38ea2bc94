using System.Globalization;
using System.Text.Json;

namespace ComoMab.App;

/// <summary>
/// A value of untrusted JSON that knows where it stands, so that every misfit is a refusal with a place.
/// </summary>
internal sealed class JsonInput
{
    /// <summary>So many keys are compared with each other sooner than they are hashed.</summary>
    private const int FewMembers = 16;

    private readonly JsonInput? _parent;
    private readonly string? _step;
    private readonly int _index;

    /// <param name="element">The value.</param>
    /// <param name="place">Where it came from, such as a file.</param>
    public JsonInput(JsonElement element, string place)
    {
        Element = element;
        _step = place;
    }

    private JsonInput(JsonElement element, JsonInput parent, string? key, int index)
    {
        Element = element;
        _parent = parent;
        _step = key;
        _index = index;
    }

    public JsonElement Element { get; }

    public JsonValueKind Kind => Element.ValueKind;

    /// <summary>The key under which the value stands in its object.</summary>
    public string Key => _step!;

    /// <summary>The source and the path within it, such as <c>menu.json, arms[2].price</c>.</summary>
    public string Place => _parent is null ? _step!
        : _step is null ? $"{_parent.Place}[{_index}]"
        : _parent.Place + (_parent._parent is null ? ", " : ".")
            + (_step.Length is > 0 and <= 80 ? Refuse.Printable(_step) : Refuse.Quote(_step));

    /// <summary>The source and the path apart.</summary>
    public Location Location => _parent?.Location is not { } outer ? new Location { Source = _step }
        : outer with { Path = _step is null ? $"{outer.Path}[{_index}]" : outer.Path is null ? _step : $"{outer.Path}.{_step}" };

    /// <summary>The value of a key that must be there.</summary>
    public JsonInput this[string key] =>
        Optional(key) ?? throw Refuse.Invalid(Place, $"The key \"{key}\" is missing.", "Add it.").At(Location);

    /// <summary>The value of a key; null if it is absent or JSON's null.</summary>
    public JsonInput? Optional(string key)
    {
        try
        {
            return Expect(JsonValueKind.Object, "an object in braces").TryGetProperty(key, out var value)
                && value.ValueKind != JsonValueKind.Null ? new JsonInput(value, this, key, 0) : null;
        }
        catch (InvalidOperationException)
        {
            throw BrokenText();
        }
    }

    /// <summary>Refuses an object with a repeated key, or with any but these.</summary>
    public JsonInput Allow(params string[] keys)
    {
        foreach (var member in Members())
        {
            if (Array.IndexOf(keys, member.Key) < 0)
            {
                throw Refuse.As(
                    RefusalKind.UnknownKey,
                    Place,
                    $"The key {Refuse.Quote(member.Key)} is unknown.",
                    $"{Spelling.DidYouMean(member.Key, keys)}Use one of {string.Join(", ", keys.Select(Refuse.Quote))}.")
                    .At(member.Location);
            }
        }

        return this;
    }

    /// <summary>The values of an object, in order. A repeated key is refused.</summary>
    public JsonInput[] Members()
    {
        var count = Expect(JsonValueKind.Object, "an object in braces").GetPropertyCount();
        CheckLength(count);
        var members = new JsonInput[count];
        var seen = count > FewMembers ? new HashSet<string>(count, StringComparer.Ordinal) : null;
        var index = 0;
        foreach (var property in Element.EnumerateObject())
        {
            var key = KeyOf(property);
            var isRepeated = seen?.Add(key) == false;
            for (var earlier = 0; seen is null && earlier < index; earlier++)
            {
                isRepeated |= members[earlier].Key == key;
            }

            members[index++] = isRepeated
                ? throw Refuse.Invalid(Place, $"The key {Refuse.Quote(key)} is repeated.", "Keep one.")
                : new JsonInput(property.Value, this, key, 0);
        }

        return members;
    }

    /// <summary>Reads each item of a list, of which there may be as many as there may be arms.</summary>
    public ValueList<T> List<T>(Func<JsonInput, T> read)
    {
        var count = Expect(JsonValueKind.Array, "a list in brackets").GetArrayLength();
        CheckLength(count);
        var items = new T[count];
        var index = 0;
        foreach (var item in Element.EnumerateArray())
        {
            items[index] = read(new JsonInput(item, this, null, index));
            index++;
        }

        return new ValueList<T>(items);
    }

    public string Text()
    {
        try
        {
            return Expect(JsonValueKind.String, "text in quotes").GetString()!;
        }
        catch (InvalidOperationException)
        {
            throw BrokenText();
        }
    }

    /// <summary>A name or a cell, which may also be written as a number, true or false.</summary>
    public string Label() =>
        Kind is JsonValueKind.Number or JsonValueKind.True or JsonValueKind.False ? Element.GetRawText() : Text();

    /// <summary>The text, which must be one of the words.</summary>
    public string OneOf(params string[] words) => Text() is var word && Array.IndexOf(words, word) >= 0
        ? word
        : throw Refuse.Invalid(Place, $"{Refuse.Quote(word)} is unknown.", Spelling.Suggest(word, words)).At(Location);

    public double Number() =>
        Expect(JsonValueKind.Number, "a number").TryGetDouble(out var value) && double.IsFinite(value)
            ? value
            : throw Misfit("a finite number");

    public ValueList<double> Numbers() => List(item => item.Number());

    /// <summary>The number as it is written, without rounding to binary.</summary>
    public decimal Exact() => decimal.TryParse(
        Expect(JsonValueKind.Number, "a number").GetRawText(), NumberStyles.Float, CultureInfo.InvariantCulture,
        out var value) ? value : throw Misfit("a number of at most 28 digits");

    /// <summary>A whole number, which may be written as 1e5 or 3.0.</summary>
    public long Whole(long least = long.MinValue, long most = long.MaxValue)
    {
        var value = Kind == JsonValueKind.Number ? Exact() : throw Misfit("a whole number");
        return !decimal.IsInteger(value) ? throw Misfit("a whole number")
            : value < least ? throw Misfit($"a whole number of at least {Refuse.Count(least)}")
            : value > most ? throw Misfit($"a whole number of at most {Refuse.Count(most)}")
            : (long)value;
    }

    /// <summary>A whole number that is not negative.</summary>
    public int Count() => (int)Whole(0, int.MaxValue);

    public bool Flag() => Kind is JsonValueKind.True or JsonValueKind.False
        ? Element.GetBoolean()
        : throw Misfit("true or false, without quotes");

    /// <summary>The refusal of a value of the wrong form.</summary>
    public RefusalException Misfit(string expected)
    {
        var found = Kind switch
        {
            JsonValueKind.Object => "An object",
            JsonValueKind.Array => $"A list of {Element.GetArrayLength()}",
            JsonValueKind.String => $"The text {Refuse.Quote(Text())}",
            JsonValueKind.Undefined => "Nothing",
            _ => Element.GetRawText() is { Length: <= 40 } raw ? raw : "This number",
        };
        return Refuse.Invalid(Place, $"{found} does not fit here.", $"Give {expected}.").At(Location);
    }

    /// <summary>Runs a check that names places within this value, and puts this value's place before them.</summary>
    public void Within(Action check) => Within(() =>
    {
        check();
        return true;
    });

    /// <inheritdoc cref="Within(Action)"/>
    public T Within<T>(Func<T> check)
    {
        try
        {
            return check();
        }
        catch (RefusalException refused)
        {
            throw new RefusalException(refused.Refusal with
            {
                Place = $"{Place}, {refused.Refusal.Place}",
                Location = refused.Refusal.Location with { Source = refused.Refusal.Location.Source ?? Location.Source },
            });
        }
    }

    private void CheckLength(int count)
    {
        if (count > Limits.Arms)
        {
            throw Refuse.TooLarge(
                Place, $"It has more than the limit of {Refuse.Count(Limits.Arms)} items.", "Give fewer.");
        }
    }

    private JsonElement Expect(JsonValueKind kind, string expected) => Kind == kind ? Element : throw Misfit(expected);

    private string KeyOf(JsonProperty property)
    {
        try
        {
            return property.Name;
        }
        catch (InvalidOperationException)
        {
            throw BrokenText();
        }
    }

    private RefusalException BrokenText() =>
        Refuse.Invalid(
            Place, "A text is not valid Unicode.", "Write it in UTF-8, with each \\u surrogate in its pair.");
}
