namespace ComoMab.Server;

/// <summary>
/// A reply's body that drops a client who stops reading. Kestrel's least data rate does not: it credits a client with
/// hours for the megabytes that the sockets' buffers have taken.
/// </summary>
internal sealed class PacedStream(HttpContext context, TimeSpan patience) : Stream
{
    private const int PieceBytes = 1 << 16;

    /// <summary>
    /// A socket takes more only once a third of its buffer is free. The system would grow that to megabytes, of which a slow but steady
    /// reader frees too little in time.
    /// </summary>
    private const int SocketBytes = 1 << 17;

    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    public static PacedStream Open(HttpContext context, TimeSpan patience)
    {
        context.Features.Get<Microsoft.AspNetCore.Connections.Features.IConnectionSocketFeature>()?.Socket.SendBufferSize = SocketBytes;
        return new PacedStream(context, patience);
    }

    public override async ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default)
    {
        for (var at = 0; at < buffer.Length; at += PieceBytes)
        {
            var writing = context.Response.Body.WriteAsync(buffer.Slice(at, Math.Min(PieceBytes, buffer.Length - at)), cancellationToken);
            try
            {
                await writing.AsTask().WaitAsync(patience, cancellationToken);
            }
            catch (TimeoutException stalled)
            {
                context.Abort();
                throw new Microsoft.AspNetCore.Connections.ConnectionAbortedException("The client stopped reading.", stalled);
            }
        }
    }

    public override Task FlushAsync(CancellationToken cancellationToken) => context.Response.Body.FlushAsync(cancellationToken);

    public override void Flush() => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();
}
