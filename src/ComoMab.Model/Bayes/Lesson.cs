namespace ComoMab.Model;

/// <summary>
/// What a learner can start from: an arm's score in a context, and as how many scores that counts. With a weight of exactly 1 it is one
/// reward, and no mean.
/// </summary>
internal readonly record struct Lesson(int Arm, int Objective, RequestContext Context, double Score, double Weight);
