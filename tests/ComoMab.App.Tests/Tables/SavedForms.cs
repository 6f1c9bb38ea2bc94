using System.Text;

namespace ComoMab.App.Tests;

/// <summary>The ways in which programs and people save one plain, comma-separated table.</summary>
internal static class SavedForms
{
    private static readonly Dictionary<string, Func<string, byte[]>> s_forms = new()
    {
        ["semicolons"] = text => Utf8(text.Replace(',', ';')),
        ["tabs"] = text => Utf8(text.Replace(',', '\t')),
        ["semicolons and decimal commas"] = text => Utf8(text.Replace(',', ';').Replace('.', ',')),
        ["tabs and decimal commas"] = text => Utf8(text.Replace(',', '\t').Replace('.', ',')),
        ["quoted decimal commas"] = text => Cells(text, cell => $"\"{cell.Replace('.', ',')}\""),
        ["percentages"] = text => Utf8(text.Replace("0.25", "25%").Replace("0.5", "50 %")),
        ["exponents"] = text => Utf8(text.Replace("0.25", "2.5E-01")),
        ["byte-order mark"] = text => Utf8('\uFEFF' + text),
        ["UTF-16"] = text => Encoding.Unicode.GetBytes('\uFEFF' + text),
        ["UTF-16 without a mark"] = Encoding.Unicode.GetBytes,
        ["UTF-16, big-endian"] = text => Encoding.BigEndianUnicode.GetBytes('\uFEFF' + text),
        ["UTF-32"] = text => Encoding.UTF32.GetBytes('\uFEFF' + text),
        ["Windows-1252"] = CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetBytes,
        ["CRLF"] = text => Utf8(text.Replace("\n", "\r\n") + "\r\n"),
        ["CR"] = text => Utf8(text.Replace('\n', '\r')),
        ["quotes"] = text => Cells(text, cell => $"\"{cell}\""),
        ["spaces"] = text => Cells(text, cell => $" {cell}\u00A0"),
        ["spaces around quotes"] = text => Cells(text, cell => $" \"{cell}\" "),
        ["empty rows"] = text => Utf8("\n" + text.Replace("\n", "\n\n,,,\n \n") + "\n,,\n\n"),
        ["a title"] = text => Utf8("Bench 4; the 19\" rack, spring\nby: nobody,,\n\n" + text),
        ["a comment"] = text => Utf8(text + "\n# checked"),
        ["a sep= line"] = text => Utf8("sep=;\r\n" + text.Replace(',', ';')),
        ["capital headers"] = text =>
            Utf8(text.Split('\n', 2) is [var head, var rest] ? $"{head.ToUpperInvariant()}\n{rest}" : ""),
        ["reversed columns"] = text => Lines(text, line => string.Join(',', line.Split(',').AsEnumerable().Reverse())),
        ["empty columns"] = text => Lines(text, line => $",{line},"),
    };

    public static TheoryData<string> Names => [.. s_forms.Keys];

    public static byte[] Save(string form, string text) => s_forms[form](text);

    private static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);

    private static byte[] Lines(string text, Func<string, string> change) =>
        Utf8(string.Join('\n', text.Split('\n').Select(change)));

    private static byte[] Cells(string text, Func<string, string> change) =>
        Lines(text, line => string.Join(',', line.Split(',').Select(change)));
}
