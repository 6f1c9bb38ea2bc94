using System.Diagnostics.CodeAnalysis;
using Microsoft.FSharp.Core;

namespace ComoMab.Model;

/// <summary>Lets C# use the results that F# matches with <c>Ok</c> and <c>Error</c>.</summary>
public static class Results
{
    /// <summary>The value of a successful result.</summary>
    /// <exception cref="RefusalException">The result is a refusal.</exception>
    public static T Unwrap<T>(this FSharpResult<T, Refusal> result) =>
        result.IsOk ? result.ResultValue : throw new RefusalException(result.ErrorValue);

    /// <summary>Awaits a result and gives its value.</summary>
    /// <exception cref="RefusalException">The result is a refusal.</exception>
    public static async Task<T> UnwrapAsync<T>(this Task<FSharpResult<T, Refusal>> result)
    {
        ArgumentNullException.ThrowIfNull(result);
        return (await result.ConfigureAwait(false)).Unwrap();
    }

    /// <summary>Gives the value of a successful result, or else its refusal.</summary>
    public static bool TryGetValue<T>(
        this FSharpResult<T, Refusal> result, [MaybeNullWhen(false)] out T value, [NotNullWhen(false)] out Refusal? refusal)
    {
        (value, refusal) = result.IsOk ? (result.ResultValue, null) : (default(T), result.ErrorValue);
        return result.IsOk;
    }

    /// <summary>Gives the value of a successful result.</summary>
    public static bool TryGetValue<T>(this FSharpResult<T, Refusal> result, [MaybeNullWhen(false)] out T value) =>
        result.TryGetValue(out value, out _);

    /// <summary>What one function makes of the value, or the other of the refusal.</summary>
    public static TResult Match<T, TResult>(this FSharpResult<T, Refusal> result, Func<T, TResult> ok, Func<Refusal, TResult> refused)
    {
        ArgumentNullException.ThrowIfNull(ok);
        ArgumentNullException.ThrowIfNull(refused);
        return result.IsOk ? ok(result.ResultValue) : refused(result.ErrorValue);
    }

    /// <summary>The result with its value changed, or the same refusal.</summary>
    internal static FSharpResult<TResult, Refusal> Map<T, TResult>(this FSharpResult<T, Refusal> result, Func<T, TResult> map) =>
        result.IsOk
            ? FSharpResult<TResult, Refusal>.NewOk(map(result.ResultValue))
            : FSharpResult<TResult, Refusal>.NewError(result.ErrorValue);

    /// <summary>Runs an operation, and turns the refusal that it throws into a value.</summary>
    internal static FSharpResult<T, Refusal> Catch<T>(Func<T> operation)
    {
        try
        {
            return FSharpResult<T, Refusal>.NewOk(operation());
        }
        catch (RefusalException refused)
        {
            return FSharpResult<T, Refusal>.NewError(refused.Refusal);
        }
    }
}
