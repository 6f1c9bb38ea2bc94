namespace ComoMab.Files;

/// <summary>The words from which the use of a column is told or guessed. A word also stands for its plural.</summary>
internal static class Vocabulary
{
    /// <summary>What names the arm, whatever other columns there are.</summary>
    public static string[] Arms { get; } = Split("arm variant variation treatment");

    /// <summary>What may be chosen, the likelier first.</summary>
    public static string[] Options { get; } = [.. Arms, .. Split(
        "sheet action option candidate experiment group bucket condition segment promotion item model algorithm solver tool creative ad " +
        "banner headline product sku movie film book article offer campaign channel provider vendor server endpoint route config " +
        "configuration strategy version name label url")];

    /// <summary>A place that an action fills with one option.</summary>
    public static string[] Places { get; } = Split("position slot rank placement sender src transmitter");

    /// <summary>Who asked, or when.</summary>
    public static string[] Circumstances { get; } = Split(
        "context device country region city browser os gender sex age hour weekday locale");

    /// <summary>What identifies a person or a request, or is said about a row.</summary>
    public static string[] NotArms { get; } = Split(
        "user userid customer visitor session client ip case request state status note comment remark");

    public static string[] Users { get; } = Split("user userid uid customer visitor member reader");

    /// <summary>What holds one decision, or several.</summary>
    public static string[] Visits { get; } = Split("visit session pageview");

    /// <summary>What a request says in words.</summary>
    public static string[] Texts { get; } = Split("prompt query question instruction input");

    /// <summary>The parts of a page that are chosen together.</summary>
    public static string[] Knobs { get; } = Split("headline title subject button cta image hero banner layout color colour font badge");

    public static string[] GoodEvents { get; } = Split(
        "click clicked conversion converted conv purchase purchased orders signup success succeeded ok delivered solved correct like " +
        "liked opens opened win won bought sold booked accepted subscribed");

    public static string[] BadEvents { get; } = Split("error err failure failed fail lost timeout bounce churn unsubscribe complaint");

    /// <summary>What everyone wants more of.</summary>
    public static string[] Gains { get; } = [.. GoodEvents, .. Split(
        "ctr cvr reward revenue sale profit earning pdr accuracy quality score rating star throughput rssi retention")];

    /// <summary>What everyone wants less of.</summary>
    public static string[] Losses { get; } = [.. BadEvents, .. Split("latency delay cost cent cpc cpa cpm loss jitter runtime")];

    /// <summary>What most want more of, but not all.</summary>
    public static string[] LikelyGains { get; } = Split("value visit play view");

    /// <summary>What most want less of, but not all: a shop wants its customers to spend, and to stay.</summary>
    public static string[] LikelyLosses { get; } = Split(
        "spend spent duration time elapsed second ms energy power km distance memory load");

    public static string[] Ratios { get; } = Split("rate ratio per cvr cpc cpa cpm");

    /// <summary>A cell that is a mean, in a row of several observations.</summary>
    public static string[] Means { get; } = [.. Ratios, .. Split("mean avg average ctr share percent pct")];

    /// <summary>What turns no goal around.</summary>
    public static string[] Neutral { get; } = Split(
        "total sum count number num n of is in top rate mean avg average pct usd eur s ms second");

    /// <summary>Amounts that reports on an audience add up.</summary>
    public static string[] Money { get; } = Split("revenue sale profit earning cost spend spent");

    public static string[] Audiences { get; } = Split("impression impr imp visitor sent recipient");

    /// <summary>Counts that may as well be what an arm has earned.</summary>
    public static string[] Activities { get; } = Split("view pageview visit session user play run attempt");

    /// <summary>A statistic of several observations that is neither their mean nor their sum.</summary>
    public static string[] OtherStatistics { get; } = Split("min max minimum maximum median std stdev stddev sd var variance percentile");

    public static string[] Decisions { get; } = Split("round decision slate impression request page");

    /// <summary>Whether any word of a name is among these.</summary>
    public static bool AnyIn(this string[] words, string name) => ColumnWords.Of(name).Any(words.Has);

    /// <summary>Where a name is among these, if it is one word, with or without "id" or the like after it; otherwise −1.</summary>
    public static int RankOf(this string[] words, string name) => ColumnWords.Of(name) switch
    {
        [var word] => words.IndexOfWord(word),
        [var word, "id" or "name" or "no" or "number" or "key" or "label"] => words.IndexOfWord(word),
        _ => -1,
    };

    public static bool Names(this string[] words, string name) => words.RankOf(name) >= 0;

    /// <summary>The goal that a name suggests, if any. It is plain if the name has no word that could turn it around.</summary>
    public static (Goal? Goal, bool IsPlain) GoalOf(string name)
    {
        // "Cost per conversion" is about its first part, and "3-second video plays" about its last word.
        var goal = ColumnWords.Of(name.Split('/')[0]).TakeWhile(word => word != "per").Select(Goal? (word) =>
            Gains.Has(word) || LikelyGains.Has(word) ? Goal.Max : Losses.Has(word) || LikelyLosses.Has(word) ? Goal.Min : null)
            .LastOrDefault(each => each is not null);
        var telling = Array.FindAll(ColumnWords.Of(name), word => !Neutral.Has(word) && !Numeral.IsDigits(word));
        return (goal, goal is not null && telling.Length > 0 && !name.Contains('/', StringComparison.Ordinal)
            && Array.TrueForAll(telling, (goal == Goal.Max ? Gains : Losses).Has));
    }

    private static bool Has(this string[] words, string word) => words.IndexOfWord(word) >= 0;

    private static int IndexOfWord(this string[] words, string word) =>
        Array.FindIndex(words, known => word == known || word == known + "s" || word == known + "es");

    private static string[] Split(string words) => words.Split(' ');
}
