using System.Runtime.InteropServices;

namespace ComoMab.Files;

/// <summary>A table of ratings, its three columns, and the audience that it is to fill.</summary>
internal sealed record RatingsSettings(TableFile File, string User, string Item, string Rating, AudienceRewards Audience);

/// <summary>Reads who likes what, for an <c>audience</c> environment. The audience is every user in the file.</summary>
internal static class RatingsFile
{
    private const byte Disliked = 1;
    private const byte Liked = 2;

    /// <summary>The scenario with the audience and, under variance diversity, with each item's true means.</summary>
    public static Scenario Read(RatingsSettings settings, Scenario scenario)
    {
        var audience = settings.Audience;
        string[] wanted = [settings.User, settings.Item, settings.Rating];
        using var table = settings.File.Open(wanted, isData: true);
        int[] columns = [.. wanted.Select(table.Require)];
        if (columns.Distinct().Count() < columns.Length)
        {
            throw table.BadHeader("Two of user, item and rating are one column.", "Name three columns.");
        }

        var numbers = new NumberReader(table, [columns[2]]);
        var items = new KeyedRows(table, numbers, [wanted[1]], scenario.Arms);
        var likes = ReadLikes(table, numbers, items, (columns[0], columns[2]), audience);
        return scenario with
        {
            Arms = [.. items.Arms.Select((arm, index) => arm with
            {
                Means = audience.Diversity == Diversity.Cosine ? null : AudienceEnvironment.MeansOf(likes[index]),
            })],
            Environment = audience with { Sha256 = table.Sha256, Likes = likes },
        };
    }

    private static ValueList<string> ReadLikes(
        TableReader table, NumberReader numbers, KeyedRows items, (int User, int Rating) columns,
        AudienceRewards audience)
    {
        var users = new Dictionary<string, int>(StringComparer.Ordinal);
        var lookup = users.GetAlternateLookup<ReadOnlySpan<char>>();
        var verdicts = items.Arms.Select(_ => Array.Empty<byte>()).ToList();
        while (table.Next())
        {
            var name = table.Text(columns.User) is { IsEmpty: false } text ? text : throw table.EmptyCell(columns.User);
            ref var user = ref CollectionsMarshal.GetValueRefOrAddDefault(lookup, name, out var known);
            user = known ? user : users.Count - 1;
            var item = items.Find();
            CheckSize(table, items.Arms.Count, users.Count, audience.Diversity);
            if (item == verdicts.Count)
            {
                verdicts.Add([]);
            }

            // An empty rating is an item that the user did not rate.
            var rating = numbers.Number(columns.Rating);
            if (item >= 0 && !double.IsNaN(rating)
                && !TrySet(ref CollectionsMarshal.AsSpan(verdicts)[item], user, rating >= audience.LowestLike))
            {
                throw table.BadRow(
                    $"The user {Refuse.Quote(name.ToString())} both likes and dislikes " +
                    $"{Refuse.Quote(items.Arms[item].Name)}.",
                    "Keep one rating for each user and item.");
            }
        }

        LookAlikes.Among(users.Keys, [table.Columns[columns.User]]).ToList().ForEach(table.Notice);
        var unrated = users.Count == 0 ? throw table.NoRows() : verdicts.FindIndex(row => row.Length == 0);
        return unrated < 0
            ? verdicts.Select(row => string.Create(users.Count, row, Spell)).ToValueList()
            : throw Refuse.Invalid(
                table.Place,
                $"Nobody rated the item {Refuse.Quote(items.Arms[unrated].Name)}.",
                "Check its spelling, or leave it out.");
    }

    private static bool TrySet(ref byte[] row, int user, bool likes)
    {
        if (user >= row.Length)
        {
            Array.Resize(ref row, Math.Max(user + 1, row.Length * 3 / 2));
        }

        return (row[user] |= likes ? Liked : Disliked) != (Liked | Disliked);
    }

    private static void Spell(Span<char> likes, byte[] row)
    {
        for (var user = 0; user < likes.Length; user++)
        {
            likes[user] = user < row.Length && row[user] == Liked ? '1' : '0';
        }
    }

    private static void CheckSize(TableReader table, long items, int users, Diversity diversity)
    {
        var most = diversity == Diversity.Cosine ? FileLimits.CosineLikeCells : FileLimits.LikeCells;
        if (items * users > most || users > FileLimits.Users)
        {
            throw Refuse.TooLarge(
                table.RowPlace,
                $"The ratings pass the limit of {Refuse.Count(FileLimits.Users)} users, or of {Refuse.Count(most)} " +
                "for items times users.",
                "List fewer items in \"arms\", or use a sample of the users.");
        }
    }
}
