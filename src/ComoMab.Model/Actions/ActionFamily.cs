using System.Numerics;

namespace ComoMab.Model;

/// <summary>What is known of an action set as a whole.</summary>
/// <param name="Usable">For each arm, whether it is in some action.</param>
/// <param name="MostArms">L, the most arms in an action.</param>
/// <param name="Count">The number of actions; null if it cannot be had.</param>
internal sealed record Outline(bool[] Usable, int MostArms, BigInteger? Count);

/// <summary>An action found without a diagram.</summary>
/// <param name="Arms">Its arms, in any order.</param>
/// <param name="Among">How many actions it was drawn from, if the draw was exactly uniform.</param>
internal sealed record Found(List<int> Arms, BigInteger? Among = null);

/// <summary>
/// One kind of action set, checked against its arms. An action's value is the sum of its terms, which are its arms,
/// except in a list, where each item is one term.
/// </summary>
/// <param name="armCount">The number of arms.</param>
internal abstract class ActionFamily(int armCount)
{
    public int ArmCount => armCount;

    public virtual int TermCount => armCount;

    public virtual double MaxWeight => 1;

    /// <summary>Whether <see cref="Any"/> is uniform and quicker than a diagram.</summary>
    public virtual bool DrawsDirectly => false;

    /// <summary>Sets of terms that can stand in for each other, each with the most that an action holds.</summary>
    public virtual IReadOnlyList<(int[] Terms, int Places)> Rivalries => [];

    /// <summary>The diagram, or null if it is too large. Refuses a set that turns out to have no action.</summary>
    public abstract Diagram? BuildDiagram();

    /// <summary>Without a diagram: two that enclose the set, or null if there are none.</summary>
    /// <param name="mostArms">No action has more arms.</param>
    /// <param name="fewestBits">The bits that each budget loses, even where it could keep them.</param>
    public virtual Bracket? BuildBracket(int mostArms, int fewestBits) => null;

    /// <summary>The outline, read from the diagram if there is one.</summary>
    public virtual Outline Survey(Diagram? diagram) => diagram is null
        ? throw new InvalidOperationException("This kind of action set is outlined by its diagram.")
        : new Outline(diagram.UsedTerms(TermCount), diagram.LongestPath(), PathCounter.Total(diagram));

    /// <summary>The action with exactly these distinct arms; null if there is none.</summary>
    public abstract Choice? Find(IReadOnlyList<int> arms);

    public virtual Choice ChoiceOf(List<int> terms) =>
        Find(terms) ?? throw new InvalidOperationException("The engine produced an action that is not feasible.");

    public virtual void Round(Grid grid, ReadOnlySpan<double> values, Span<long> terms) => grid.Round(values, terms);

    public virtual void Block(ReadOnlySpan<bool> excluded, Span<bool> blocked) => excluded.CopyTo(blocked);

    /// <summary>Without a diagram: an action with the highest sum of scores, or null if none is left.</summary>
    public virtual Found? Best(ReadOnlySpan<Int128> scores, ReadOnlySpan<bool> blocked, SeededRandom random) =>
        throw new InvalidOperationException("This kind of action set always has a diagram.");

    /// <summary>Without a diagram: some action, with a given arm unless that is -1, or null if none is left.</summary>
    public virtual Found? Any(int requiredArm, ReadOnlySpan<bool> blocked, SeededRandom random) =>
        throw new InvalidOperationException("This kind of action set always has a diagram.");
}
