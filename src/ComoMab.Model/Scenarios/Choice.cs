namespace ComoMab.Model;

/// <summary>One action. Two are equal exactly when they are the same member of their action set.</summary>
/// <param name="Arms">
/// Its arms by index, in the one order that its kind gives them: as listed, by arm index, by the first appearance of
/// the values of <c>each</c>, or along the path.
/// </param>
/// <param name="Item">Its index in a <see cref="ListActions"/>; -1 for the other kinds.</param>
internal readonly record struct Choice(ValueList<int> Arms, int Item = -1);
