namespace ComoMab.Files;

/// <summary>Guesses which combinations of arms may be played. A table shows little of that.</summary>
internal static class ActionsGuess
{
    private const string Flags = "(--choose, --rank, --assign, --path)";

    /// <summary>The guesses with their reasons, the likeliest first. The last fits any arms.</summary>
    public static IEnumerable<(ActionSet Actions, string Reason)> From(TableSample sample, ColumnRoles roles)
    {
        if (roles.Place is { } place)
        {
            var length = (int)Math.Clamp(place.Most + 1 - Math.Min(1, place.Least), 1, Limits.Candidates);
            yield return (new RankActions { Count = length }, $"A list is taken to have {length} places, as the log's have {Flags}.");
        }

        if (roles.Choices.Count > 0)
        {
            yield return (OneForEach(ChoiceColumns.Choice, roles.Choices.Count), $"An action has one arm for each choice {Flags}.");
        }

        if (roles.Ends is var (from, to) && (roles.Key is [var name] ? name.Distinct == sample.RowCount : roles.Key.Contains(from))
            && FarthestFrom(from.Cells[0], from, to) is var target && target != from.Cells[0])
        {
            yield return (
                new PathActions { Source = from.Cells[0], Target = target, Directed = false },
                "The arms look like edges. A table cannot tell where a route begins and ends, so it leads from the first node to one " +
                $"far from it {Flags}.");
        }

        if (roles.Key.Count == 2 && roles.Key.Find(column => Vocabulary.Places.Names(column.Name)) is { } each)
        {
            var other = roles.Key.First(column => column != each);
            yield return (
                new AssignActions { Each = each.Name, To = other.Name },
                $"Each {Refuse.Quote(each.Name)} is taken to get a {Refuse.Quote(other.Name)} of its own {Flags}.");
        }

        // The last decision of a sample may be cut off.
        var sizes = (roles.Key.Count == 0 ? null : roles.Round)?.Cells.CountBy(label => label).SkipLast(1)
            .Select(round => round.Value).Distinct().ToList();
        if (sizes is [> 1 and var size] && size < sample.Combinations(roles.Key))
        {
            var knob = roles.Key.Concat(roles.Unused).FirstOrDefault(column => column.Distinct == size && !column.IsOutcome
                && sample.Combinations([roles.Round!, column]) == sample.RowCount
                && sample.Combinations([.. roles.Key, column]) == sample.Combinations(roles.Key));
            if (knob is not null)
            {
                yield return (
                    OneForEach(knob.Name, size), $"An action has one arm for each {Refuse.Quote(knob.Name)}, as each round has {Flags}.");
            }

            yield return (
                new ChooseActions { MinCount = size, MaxCount = size },
                $"An action is taken to have {size} arms, as each round has {Flags}.");
        }

        yield return (
            new ChooseActions { MinCount = 1, MaxCount = 1 },
            $"A table cannot tell which arms may be played together. One at a time is assumed {Flags}.");
    }

    private static ChooseActions OneForEach(string column, int count) =>
        ChooseActions.Exactly(count) with { GroupLimits = [new GroupLimit { Column = column, Min = 1, Max = 1 }] };

    /// <summary>The last node that a breadth-first search reaches.</summary>
    private static string FarthestFrom(string source, SampledColumn from, SampledColumn to)
    {
        var neighbours = from.Cells.Zip(to.Cells).Concat(to.Cells.Zip(from.Cells)).ToLookup(edge => edge.First, edge => edge.Second);
        var reached = new List<string> { source };
        var seen = new HashSet<string> { source };
        for (var at = 0; at < reached.Count; at++)
        {
            reached.AddRange(neighbours[reached[at]].Where(seen.Add));
        }

        return reached[^1];
    }
}
