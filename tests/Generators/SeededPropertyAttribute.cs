using FsCheck.Xunit;

namespace ComoMab.Tests;

/// <summary>A property that is tried on the same cases in every run, and knows our generators.</summary>
internal sealed class SeededPropertyAttribute : PropertyAttribute
{
    public SeededPropertyAttribute() =>
        (Replay, MaxTest, QuietOnSuccess, Arbitrary) =
            ("20180311,4177", 250, true, [typeof(Draws), typeof(Vectors), typeof(Script), typeof(Moves)]);
}
