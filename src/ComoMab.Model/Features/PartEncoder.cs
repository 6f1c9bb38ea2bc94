namespace ComoMab.Model;

/// <summary>The columns of a context or of an arm, of which the regression takes the products.</summary>
/// <param name="Narrow">Those of its constant or its name, its categories, tags and numbers. A term's group is its part, from 1.</param>
/// <param name="Wide">Those of its words and vectors.</param>
/// <param name="Vectors">Its vectors, as they are.</param>
internal sealed record Encoded(List<Term> Narrow, List<Term> Wide, List<ValueList<float>> Vectors)
{
    /// <summary>Those of its <see cref="Crosses"/>, if it is a context.</summary>
    public List<Term> Crossed { get; init; } = [];
}

/// <summary>
/// Turns the parts of a context, or the features of an arm, into columns. A number is standardised as its asinh and, while it has always
/// been positive, as its logarithm too. A vector is divided by the usual length of those before it. It never changes.
/// </summary>
/// <param name="Declared">The parts.</param>
/// <param name="Scales">For each part, what it has been so far.</param>
internal sealed record PartEncoder(NameMap<FeatureKind> Declared, PartEncoder.Scale[] Scales)
{
    /// <summary>Parts from this one on share a group.</summary>
    public const int MostGroups = 30;

    private const double FarthestDeviations = 5;

    public static PartEncoder For(IReadOnlyDictionary<string, FeatureKind> declared) =>
        new(declared.ToNameMap(), new Scale[declared.Count]);

    public ContextValue[] ValuesOf(RequestContext context) => [.. Enumerable.Range(0, Scales.Length).Select(context.At)];

    /// <summary>The features of an arm whose cells are known to be of the declared kinds.</summary>
    public ContextValue[] ValuesOf(Arm arm)
    {
        var values = new ContextValue[Scales.Length];
        for (var part = 0; part < values.Length; part++)
        {
            var (name, kind) = Declared.Entries[part];
            values[part] = ContextRules.Read(kind, arm.Cell(name), "features", name);
        }

        return values;
    }

    /// <summary>The encoder after it has met some values.</summary>
    public PartEncoder After(ContextValue[] values) =>
        !Array.Exists(values, value => value.Number is not null || value.Floats is not null) ? this : this with
        {
            Scales = [.. Scales.Zip(values, (scale, value) => value switch
            {
                { Number: { } number } => scale with
                {
                    Plain = scale.Plain.Revised(double.NaN, Asinh.Of(number)),
                    Log = number > 0 ? scale.Log.Revised(double.NaN, PortableMath.Log(number)) : scale.Log,
                },
                { Floats: { } vector } =>
                    scale with { Plain = scale.Plain.Revised(double.NaN, Math.Sqrt(Dot(vector, vector))), Length = vector.Count },
                _ => scale,
            })],
        };

    /// <param name="values">A value for each part.</param>
    /// <param name="first">The key of its first column, which is always 1.</param>
    public Encoded Encode(ContextValue[] values, ulong first)
    {
        var encoded = new Encoded(new(2 + values.Length) { new Term(first, 1, 0) }, [], []);
        for (var part = 0; part < values.Length; part++)
        {
            var key = StableHash.Of((ulong)part, 0);
            var group = 1 + Math.Min(part, MostGroups - 1);
            var (plain, log, _) = Scales[part];
            switch (values[part])
            {
                case { Number: { } number }:
                    encoded.Narrow.Add(new(StableHash.Of(key, 1), Standardised(Asinh.Of(number), plain), group));
                    if (number > 0 && log.Count == plain.Count)
                    {
                        encoded.Narrow.Add(new(StableHash.Of(key, 2), Standardised(PortableMath.Log(number), log), group));
                    }

                    break;
                case { Words: { } words }:
                    // A long text would otherwise be far surer than a short one.
                    var size = Math.Min(1, Math.Sqrt(16.0 / words.Count));
                    foreach (var word in words)
                    {
                        encoded.Wide.Add(new(StableHash.Of(key, word), size, group));
                    }

                    break;
                case { Floats: { } vector }:
                    var length = Math.Sqrt(Dot(vector, vector));
                    var scale = 1 / (Math.Max(plain.Count > 0 ? plain.Mean : length, length / FarthestDeviations) + 1e-300);
                    for (var index = 0; index < vector.Count; index++)
                    {
                        encoded.Wide.Add(new(key + (ulong)index, vector[index] * scale, group));
                    }

                    encoded.Vectors.Add(vector);
                    break;
                case { Tags: { } tags }:
                    foreach (var tag in tags.Select(Accents.Folded).Distinct())
                    {
                        encoded.Narrow.Add(new(StableHash.Of(key, StableHash.Of(tag)), 1, group));
                    }

                    break;
                case { Text: { } text }:
                    encoded.Narrow.Add(new(StableHash.Of(key, StableHash.Of(Accents.Folded(text))), 1, group));
                    break;
            }
        }

        return encoded;
    }

    public static double Dot(ValueList<float> first, ValueList<float> second)
    {
        var sum = 0.0;
        for (var index = 0; index < first.Count; index++)
        {
            sum += (double)first[index] * second[index];
        }

        return sum;
    }

    private static double Standardised(double value, RunningMoments seen) => seen.Squares > 1e-20 * seen.Count * seen.Mean * seen.Mean
        ? Math.Clamp((value - seen.Mean) / Math.Sqrt(seen.Squares / (seen.Count - 1)), -FarthestDeviations, FarthestDeviations)
        : 0;

    /// <summary>The moments of a number's asinh and of its logarithm; or those of a vector's length, and how many numbers it has.</summary>
    internal readonly record struct Scale(RunningMoments Plain, RunningMoments Log, int Length);
}
