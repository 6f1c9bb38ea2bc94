namespace ComoMab.Reports;

/// <summary>
/// Draws a run or a comparison as one HTML page that holds all it needs, and so works offline. The same input gives
/// the same page. Save it as UTF-8.
/// </summary>
public static class HtmlReport
{
    /// <summary>The page of a comparison.</summary>
    public static string Of(Comparison comparison)
    {
        ArgumentNullException.ThrowIfNull(comparison);
        return Document.Of(Subject.Of(comparison));
    }

    /// <summary>The page of an evaluation: each target's interval against the log's.</summary>
    public static string Of(Evaluation evaluation)
    {
        ArgumentNullException.ThrowIfNull(evaluation);
        return EvaluationPage.Of(evaluation);
    }

    /// <summary>The page of one run, simulated or live.</summary>
    public static string Of(RunCourse course)
    {
        ArgumentNullException.ThrowIfNull(course);
        return Document.Of(Subject.Of(course));
    }
}
