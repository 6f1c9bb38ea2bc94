namespace ComoMab.Projections;

/// <summary>What a page would gain in an objective if one arm took the place of the best value of its knob.</summary>
/// <param name="Objective">The objective's index.</param>
/// <param name="Knob">The value of the column that its arms share; empty if the actions have no such column.</param>
/// <param name="Arm">The arm's name.</param>
/// <param name="Best">Whether it is the best of its knob by the estimates, and so has no effect.</param>
/// <param name="Value">The best estimate of the gain.</param>
/// <param name="Low">The lower end of its 95 % interval.</param>
/// <param name="High">The upper end.</param>
internal sealed record KnobEffect(int Objective, string Knob, string Arm, bool Best, double Value, double Low, double High)
{
    private const int MostKnobs = 20, MostValues = 12;

    /// <summary>For the objectives that a whole action earns: the leading values of each knob, the best first.</summary>
    public static List<KnobEffect> AllOf(Beliefs beliefs)
    {
        var run = beliefs.Run;
        var column = run.Scenario.Actions switch
        {
            ChooseActions choose => choose.GroupLimits.FirstOrDefault(limit => limit is { Value: null, Max: 1 })?.Column,
            AssignActions assign => assign.Each,
            _ => null,
        };
        var unobserved = LearnedFronts.WithUnobserved(run, run.EnabledArms.Disabled);
        var knobs = Enumerable.Range(0, unobserved.Length).Where(place => !unobserved[place]).GroupBy(
            place => column is null ? "" : beliefs.Problem.Arms[place].Cell(column) ?? "");
        return
        [
            .. from objective in run.Objectives.Index()
               where objective.Item.IsPerAction && !beliefs.Learner.ReadsSilence(objective.Index)
               from knob in knobs.Take(MostKnobs)
               let places = knob.OrderByDescending(place => objective.Item.Sign * beliefs.MeanOf(place, objective.Index)).ToList()
               from place in places.Take(MostValues)
               let gain = beliefs.GainOf(place, places[0], objective.Index)
               select new KnobEffect(
                   objective.Index, knob.Key, beliefs.Problem.Arms[place].Name, place == places[0], gain.Value, gain.Low, gain.High),
        ];
    }
}
