using FsCheck.Xunit;

namespace ComoMab.Model.Tests;

/// <summary>A property that is tried on the same cases in every run.</summary>
internal sealed class SeededPropertyAttribute : PropertyAttribute
{
    public SeededPropertyAttribute()
    {
        (Replay, MaxTest, QuietOnSuccess) = ("20180311,4177", 250, true);
    }
}
