namespace ComoMab.Model;

/// <summary>Scratch arrays that grow and are used again.</summary>
internal static class Buffers
{
    /// <summary>The first elements of the array, which keeps its contents if it has to grow.</summary>
    public static Span<T> Reserve<T>(ref T[] buffer, int length)
    {
        if (buffer.Length < length)
        {
            Array.Resize(ref buffer, (int)Math.Min(Array.MaxLength, Math.Max(length, buffer.Length * 2L)));
        }

        return buffer.AsSpan(0, length);
    }
}
