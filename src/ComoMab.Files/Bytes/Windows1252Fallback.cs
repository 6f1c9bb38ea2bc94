using System.Text;

namespace ComoMab.Files;

/// <summary>
/// Reads the bytes that are not UTF-8 as Windows-1252. Text in that code page almost never forms valid UTF-8 by chance,
/// so one pass serves both, and also a file to which programs of both kinds have added. .NET has no such decoder.
/// </summary>
internal sealed class Windows1252Fallback : DecoderFallback
{
    public override int MaxCharCount => 3;

    public override DecoderFallbackBuffer CreateFallbackBuffer() => new Buffer();

    private sealed class Buffer : DecoderFallbackBuffer
    {
        private string _text = "";
        private int _next;

        public override int Remaining => _text.Length - _next;

        public override bool Fallback(byte[] bytesUnknown, int index)
        {
            _text = CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetString(bytesUnknown);
            _next = 0;
            return true;
        }

        public override char GetNextChar() => _next < _text.Length ? _text[_next++] : '\0';

        public override bool MovePrevious()
        {
            var moves = _next > 0;
            _next -= moves ? 1 : 0;
            return moves;
        }
    }
}
