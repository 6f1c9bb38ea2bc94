namespace ComoMab.Model;

/// <summary>Two diagrams that enclose an action set whose budgets have too many digits for one of its own.</summary>
/// <param name="Inner">Every path is an action, but some actions are missing. Null if it has no path.</param>
/// <param name="Outer">Every action is a path, and so are some sets of terms that are a little over a budget.</param>
/// <param name="Uses">For each budget that was rounded, what each term really uses of it.</param>
/// <param name="Caps">For each such budget, the largest sum.</param>
internal sealed record Bracket(Diagram? Inner, Diagram Outer, long[][] Uses, long[] Caps)
{
    /// <summary>Above every sum of uses, and far from an overflow.</summary>
    public const long MostUse = 1L << 60;
}
