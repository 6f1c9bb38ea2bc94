namespace ComoMab.Model;

/// <summary>How a learner reads a column of the arms, or a part of a request's context.</summary>
public enum FeatureKind
{
    /// <summary>A finite number, in any unit. Scaling it is the learner's job.</summary>
    Number,

    /// <summary>A text that is either equal to another or not. Texts never seen before are welcome.</summary>
    Category,
}
