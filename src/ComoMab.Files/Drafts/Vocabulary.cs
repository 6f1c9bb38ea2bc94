namespace ComoMab.Files;

/// <summary>The words from which the use of a column is guessed. A word also stands for its plural.</summary>
internal static class Vocabulary
{
    /// <summary>What is chosen, the likelier first.</summary>
    public static string[] Options { get; } = Split(
        "arm name variant variation treatment action option candidate item model algorithm solver creative ad banner headline product " +
        "sku movie film book article offer campaign channel provider vendor server endpoint url route config configuration strategy " +
        "version group bucket");

    /// <summary>A place that an action fills with one option.</summary>
    public static string[] Places { get; } = Split("position slot rank placement sender src transmitter");

    /// <summary>Who asked, or when.</summary>
    public static string[] Circumstances { get; } = Split(
        "context feature device country region city browser os platform segment gender sex age hour weekday language locale subject tier");

    /// <summary>What identifies a person or a request, and so is neither an arm nor fit to be kept as a context.</summary>
    public static string[] Identifiers { get; } = Split("user customer visitor session client email ip case request");

    /// <summary>What is said about a row, or was set for it.</summary>
    public static string[] Remarks { get; } = Split("state status note comment param parameter");

    public static string[] Gains { get; } = Split(
        "click clicked ctr reward conversion converted conv cvr purchase purchased order revenue sale profit success succeeded ok " +
        "delivered pdr solved correct accuracy quality score rating star liked like loved open opened signup throughput rssi win won " +
        "value bought sold paid booked accepted subscribed");

    public static string[] Losses { get; } = Split(
        "latency delay duration time runtime elapsed second ms cost cent spend spent cpc cpa energy power error failure failed " +
        "fail loss lost timeout bounce churn unsubscribe complaint refund jitter km distance memory load");

    /// <summary>A cell that is a mean, in a row of several observations.</summary>
    public static string[] Means { get; } = Split("rate ratio mean avg average per ctr cvr cpc cpa share percent pct");

    /// <summary>A cell that is a sum of amounts, in a row of several observations.</summary>
    public static string[] Sums { get; } = Split("total sum revenue sale profit cost spend spent");

    /// <summary>A statistic of several observations that is neither their mean nor their sum.</summary>
    public static string[] OtherStatistics { get; } = Split(
        "min max minimum maximum median p std stdev stddev sd var variance percentile cpc cpa cpm");

    public static string[] Chances { get; } = Split("propensity probability prob pscore");

    public static string[] Decisions { get; } = Split("round decision slate impression request page");

    /// <summary>Whether any word of a name is among these.</summary>
    public static bool AnyIn(this string[] words, string name) => ColumnWords.Of(name).Any(word => words.IndexOfWord(word) >= 0);

    /// <summary>Where a name is among these, if it is one word, with or without "id" or the like after it; otherwise −1.</summary>
    public static int RankOf(this string[] words, string name) => ColumnWords.Of(name) switch
    {
        [var word] => words.IndexOfWord(word),
        [var word, "id" or "name" or "no" or "number" or "key" or "label"] => words.IndexOfWord(word),
        _ => -1,
    };

    private static int IndexOfWord(this string[] words, string word) =>
        Array.FindIndex(words, known => word == known || word == known + "s" || word == known + "es");

    private static string[] Split(string words) => words.Split(' ');
}
