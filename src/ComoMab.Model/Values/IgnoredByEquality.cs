namespace ComoMab.Model;

/// <summary>What a record carries along without its being a part of the record's value: all are equal.</summary>
internal readonly record struct IgnoredByEquality<T>(T? Value)
    where T : class
{
    public bool Equals(IgnoredByEquality<T> other) => true;

    public override int GetHashCode() => 0;
}
