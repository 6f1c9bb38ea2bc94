namespace ComoMab.Model;

/// <summary>A context as bytes: for each part up to the last that was given, whether it is missing, and then its value.</summary>
internal static class PackedContext
{
    private const byte Missing = byte.MaxValue;

    public static void Write(SnapshotWriter writer, RequestContext context)
    {
        writer.WriteWhole(context.Count);
        for (int position = 0, left = context.Count; left > 0; position++)
        {
            var value = context.At(position);
            left -= value.IsMissing ? 0 : 1;
            writer.Write(value.IsMissing ? Missing : (byte)0);
            if (value.Number is { } number)
            {
                writer.Write(number);
            }
            else if (value.Floats is { } vector)
            {
                writer.WriteAll(vector.Span);
            }
            else if (value.Words is { } words)
            {
                writer.WriteAll(words.ToValueList().Span);
            }
            else if (value.Tags is { } tags)
            {
                writer.WriteEach(tags.ToValueList().Span, static (writer, tag) => writer.WriteText(tag));
            }
            else if (value.Text is { } text)
            {
                writer.WriteText(text);
            }
        }
    }

    public static RequestContext Read(SnapshotReader reader, NameMap<FeatureKind> declared)
    {
        var left = reader.ReadWhole();
        var values = left == 0 ? [] : new ContextValue[declared.Count];
        for (var position = 0; left > 0; position++)
        {
            values[position] = reader.Read<byte>() == Missing ? default : declared.Entries[position].Value switch
            {
                FeatureKind.Number => ContextValue.FromDouble(reader.Read<double>()),
                FeatureKind.Category => ContextValue.FromString(reader.ReadText()),
                FeatureKind.Text => ContextValue.OfList(new ValueList<uint>(reader.ReadAll<uint>())),
                FeatureKind.Tags => ContextValue.OfList(reader.ReadEach(static reader => reader.ReadText()!)),
                _ => ContextValue.OfList(new ValueList<float>(reader.ReadAll<float>())),
            };
            left -= values[position].IsMissing ? 0 : 1;
        }

        return values.Length == 0 ? RequestContext.Empty : new RequestContext(declared, values);
    }
}
