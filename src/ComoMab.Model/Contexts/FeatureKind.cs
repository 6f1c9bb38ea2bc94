namespace ComoMab.Model;

/// <summary>How a learner reads a column of the arms, or a part of a request's context.</summary>
public enum FeatureKind
{
    /// <summary>A finite number, in any unit. Scaling it is the learner's job.</summary>
    Number,

    /// <summary>A text that is either equal to another or not. Texts never seen before are welcome.</summary>
    Category,

    /// <summary>Free text, which is learned from word by word. Events hold the hashes of its words.</summary>
    Text,

    /// <summary>A list of categories.</summary>
    Tags,

    /// <summary>A list of numbers of a fixed length, such as an embedding.</summary>
    Vector,
}
