namespace ComoMab.Model;

/// <summary>
/// Takes the arcs of blocked terms out of a diagram, and bypasses the nodes that then only pass paths on. The paths
/// that are left keep their ranks. Nodes that no longer lead to the end may stay.
/// </summary>
internal sealed class Narrowing
{
    private const int Cut = -1;

    private int[] _renamed = [];
    private int[] _starts = [];
    private Arc[] _arcs = [];

    /// <summary>The narrower diagram, or null if no path is left. An empty span blocks nothing.</summary>
    public Diagram? Without(Diagram diagram, ReadOnlySpan<bool> blocked)
    {
        var renamed = Buffers.Reserve(ref _renamed, diagram.NodeCount);
        var starts = Buffers.Reserve(ref _starts, diagram.NodeCount + 1);
        var arcs = Buffers.Reserve(ref _arcs, diagram.Arcs.Length);
        int nodes = 1, written = 0;
        for (var node = 1; node < renamed.Length; node++)
        {
            var first = written;
            foreach (var arc in diagram.Into(node))
            {
                if (arc.IsOpen(blocked) && renamed[arc.From] != Cut)
                {
                    arcs[written++] = new Arc(renamed[arc.From], arc.Term);
                }
            }

            if (written == first)
            {
                renamed[node] = Cut;
            }
            else if (written == first + 1 && arcs[first].Term == Arc.Nothing)
            {
                renamed[node] = arcs[--written].From;
            }
            else
            {
                renamed[node] = nodes++;
                starts[nodes] = written;
            }
        }

        var sink = renamed[^1];
        return sink == Cut ? null : new Diagram([.. starts[..(sink + 2)]], [.. arcs[..starts[sink + 1]]]);
    }
}
