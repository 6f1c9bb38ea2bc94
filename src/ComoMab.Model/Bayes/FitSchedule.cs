namespace ComoMab.Model;

/// <summary>
/// When the next fit is due. The longest wait is in proportion to a fit's work, so that fits cost little for each reward.
/// </summary>
internal record struct FitSchedule(double Rewards, double RevisionsLeft)
{
    /// <summary>Counts a revision, and says whether the fit is due.</summary>
    public bool Count(bool isNew)
    {
        Rewards += isNew ? 1 : 0;
        return --RevisionsLeft < 0;
    }

    public void Wait(double share, double least, double most) => RevisionsLeft = Math.Clamp(Rewards * share, least, most);
}
