using System.Text;
using System.Text.RegularExpressions;
using System.Xml;

namespace ComoMab.Files;

/// <summary>
/// Streams one of a workbook's XML parts. It goes by local names, so that the strict and the transitional format read alike, and
/// it stops before the parser has gathered an endless element.
/// </summary>
internal sealed partial class PartReader : IDisposable
{
    private readonly Metered _bytes;
    private readonly StringBuilder _text = new();

    /// <param name="part">The unpacked bytes, which this disposes.</param>
    /// <param name="file">The workbook.</param>
    /// <param name="mostBytes">The limit on the part's size.</param>
    public PartReader(Stream part, UserFile file, long mostBytes)
    {
        _bytes = part.Length <= mostBytes ? new Metered(part, file) : throw file.UnpacksPast(mostBytes, "A part of the workbook");
        Xml = XmlReader.Create(_bytes, new XmlReaderSettings { IgnoreComments = true, DtdProcessing = DtdProcessing.Prohibit });
    }

    public XmlReader Xml { get; }

    /// <summary>Moves to the next element of this name, or with null of any, at any depth.</summary>
    public bool MoveTo(string? name)
    {
        while (Read())
        {
            _bytes.Reset();
            if (Xml.NodeType == XmlNodeType.Element && (name is null || Xml.LocalName == name))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Moves to the next element within the one at a depth, on whose start or within which the reader is.</summary>
    public bool MoveWithin(int depth)
    {
        if (Xml.Depth == depth && (Xml.IsEmptyElement || Xml.NodeType == XmlNodeType.EndElement))
        {
            return false;
        }

        while (Read() && Xml.Depth > depth)
        {
            if (Xml.NodeType == XmlNodeType.Element)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>An attribute of the current element, in whatever namespace; null if it has none.</summary>
    public string? Attribute(string name)
    {
        var value = default(string);
        while (value is null && Xml.MoveToNextAttribute())
        {
            value = Xml.LocalName == name ? Xml.Value : null;
        }

        Xml.MoveToElement();
        return value;
    }

    /// <summary>The text of the current element.</summary>
    public string Text()
    {
        var depth = Xml.Depth;
        var first = "";
        var more = default(StringBuilder);
        for (var isEmpty = Xml.IsEmptyElement; !isEmpty && Read() && Xml.Depth > depth;)
        {
            if (first.Length == 0)
            {
                first = Xml.Value;
            }
            else
            {
                (more ??= new StringBuilder(first)).Append(Xml.Value);
            }
        }

        return more?.ToString() ?? first;
    }

    /// <summary>The runs of text within the current element, without the readings that Japanese text carries along.</summary>
    public string RichText()
    {
        var depth = Xml.Depth;
        var isReading = false;
        _text.Clear();
        while (MoveWithin(depth))
        {
            isReading = Xml.Depth == depth + 1 ? Xml.LocalName == "rPh" : isReading;
            if (Xml.LocalName == "t" && !isReading)
            {
                _text.Append(Text());
            }
        }

        return Unescaped(_text.ToString());
    }

    /// <summary>A character that XML cannot hold is written as _x000D_.</summary>
    public static string Unescaped(string text) =>
        Escape().Replace(text, found => ((char)Convert.ToUInt16(found.Value[2..6], 16)).ToString()).Replace('\0', '\uFFFD').Trim();

    public void Dispose()
    {
        Xml.Dispose();
        _bytes.Dispose();
    }

    [GeneratedRegex("_x[0-9A-Fa-f]{4}_")]
    private static partial Regex Escape();

    private bool Read() => Xml.Read() && (Xml.Depth <= FileLimits.Nesting ? true : throw new XmlException("It is nested too deeply."));

    /// <summary>Counts the bytes since the parser was last between two rows or texts.</summary>
    private sealed class Metered(Stream part, UserFile file) : ReadingStream
    {
        private long _since;

        public void Reset() => _since = 0;

        public override int Read(Span<byte> buffer) => part.Read(buffer) is var count && (_since += count) <= FileLimits.PartBytes
            ? count
            : throw file.UnpacksPast(FileLimits.PartBytes, "A row or a text of the workbook", "Shorten it.");

        protected override void Dispose(bool disposing)
        {
            part.Dispose();
            base.Dispose(disposing);
        }
    }
}
