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
