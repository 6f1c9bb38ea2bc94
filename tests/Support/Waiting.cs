namespace ComoMab.Tests;

internal static class Waiting
{
    /// <summary>Asks until the condition holds. The limit only keeps a failing test from hanging.</summary>
    public static async Task UntilAsync(Func<Task<bool>> condition)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(1));
        while (!await condition())
        {
            await Task.Delay(20, patience.Token);
        }
    }
}
