namespace ComoMab.Model;

/// <summary>
/// Carries a <see cref="Model.Refusal"/> out of a store, or out of <see cref="Results.Unwrap{T}"/>. Public operations
/// return refusals as values.
/// </summary>
/// <param name="refusal">What was refused.</param>
/// <param name="cause">The underlying failure, if any.</param>
public sealed class RefusalException(Refusal refusal, Exception? cause = null) : Exception(refusal?.Message, cause)
{
    /// <summary>What was refused.</summary>
    public Refusal Refusal { get; } = refusal ?? throw new ArgumentNullException(nameof(refusal));
}
