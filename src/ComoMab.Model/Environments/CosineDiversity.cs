using System.Numerics;
using System.Runtime.CompilerServices;

namespace ComoMab.Model;

/// <summary>
/// An item's cosine diversity is the sum, over ordered pairs of different draws that both like it, of 1 − cos(their
/// like-vectors on the action's items), over M(M − 1). With n such draws, whose like-vectors scaled to length 1 add up
/// to s, the cosines of all n² pairs add up to |s|². A draw paired with itself adds nothing, so the sum is n² − |s|².
/// </summary>
internal static class CosineDiversity
{
    private static readonly ConditionalWeakTable<ValueList<string>, ulong[][]> s_packed = [];

    /// <summary>
    /// The true means of a whole action. Two different draws are any two of the U users, or one user twice, each with
    /// chance 1/U², so an item's mean is its pair sum over all users, over U².
    /// </summary>
    public static double[] MeansOf(AudienceRewards audience, ValueList<int> arms)
    {
        var packed = s_packed.GetValue(audience.Likes!, likes => [.. likes.Select(Pack)]);
        var fans = new ulong[arms.Count][];
        for (var slot = 0; slot < fans.Length; slot++)
        {
            fans[slot] = packed[arms[slot]];
        }

        // s[j] is the sum over k of the item's fans who like item j and k items in all, each over √k.
        var liking = UsersByLikes(fans, packed[0].Length);
        var direction = new double[fans.Length];
        double users = audience.Likes![0].Length, allFans = 0, pairSums = 0;
        foreach (var own in fans)
        {
            Array.Clear(direction);
            for (var k = 1; k < liking.Length; k++)
            {
                for (var slot = 0; slot < fans.Length; slot++)
                {
                    direction[slot] += CountCommon(own, fans[slot], liking[k]) / Math.Sqrt(k);
                }
            }

            var count = CountCommon(own, own, own);
            allFans += count;
            pairSums += PairSum(count, direction);
        }

        return [allFans / users, pairSums / users / users];
    }

    /// <summary>n² − |s|², and exactly 0 where only rounding is left, as when all fans like the same items.</summary>
    public static double PairSum(int fans, ReadOnlySpan<double> direction)
    {
        double pairs = (double)fans * fans, sum = pairs;
        foreach (var part in direction)
        {
            sum -= part * part;
        }

        return sum > 1e-12 * pairs ? sum : 0;
    }

    /// <summary>For each k from 0, the set of the users who like exactly k of the items.</summary>
    private static ulong[][] UsersByLikes(ulong[][] fans, int words)
    {
        var liking = new ulong[fans.Length + 1][];
        Array.Fill(liking[0] = new ulong[words], ulong.MaxValue);
        for (var slot = 0; slot < fans.Length; slot++)
        {
            liking[slot + 1] = new ulong[words];
            for (var k = slot; k >= 0; k--)
            {
                for (var word = 0; word < words; word++)
                {
                    liking[k + 1][word] |= liking[k][word] & fans[slot][word];
                    liking[k][word] &= ~fans[slot][word];
                }
            }
        }

        return liking;
    }

    private static int CountCommon(ulong[] first, ulong[] second, ulong[] third)
    {
        var count = 0;
        for (var word = 0; word < first.Length; word++)
        {
            count += BitOperations.PopCount(first[word] & second[word] & third[word]);
        }

        return count;
    }

    private static ulong[] Pack(string likes)
    {
        var bits = new ulong[(likes.Length + 63) / 64];
        for (var user = 0; user < likes.Length; user++)
        {
            bits[user / 64] |= (ulong)(likes[user] - '0') << (user % 64);
        }

        return bits;
    }
}
