namespace ComoMab.Model;

/// <summary>What a <see cref="TreeModel"/> expects in one context.</summary>
internal sealed class TreeForecast(TreeModel model, RequestContext context)
{
    /// <summary>So many requests stand for all: in a mean over them, and in the effect of a part.</summary>
    private const int RequestsForMean = 256, RequestsForEffect = 32;

    private float[]? _row;
    private (int Objective, int Count, List<float[]> Rows) _requests;

    /// <summary>Whether a missing part stands for the mean over requests. Otherwise the trees say nothing of an empty context.</summary>
    public bool AveragesRequests { get; set; }

    private float[] Row => _row ??= model.RowOf(context);

    public TreePrediction Of(int arm, int objective)
    {
        if (!AveragesRequests || !Row.Contains(TreeModel.Missing))
        {
            return context.Count > 0 ? model.Predict(arm, objective, Row) : default;
        }

        if (model.Predict(arm, objective, Row) is var own and ({ AreFlat: true } or { Trust: 0 }))
        {
            return own;
        }

        var all = Requests(objective, RequestsForMean).ConvertAll(request =>
            model.Predict(arm, objective, [.. Row.Zip(request, (cell, other) => cell == TreeModel.Missing ? other : cell)]));
        return all.Count == 0 ? default : new(all.Average(each => each.Mean), all.Average(each => each.Variance), all[0].Trust);
    }

    /// <summary>
    /// Adds to each part's cell, times a factor, how far an arm's score is from its mean with that part of other requests.
    /// </summary>
    public void AddEffects(int arm, int objective, double factor, Span<double> effects)
    {
        var requests = Requests(objective, RequestsForEffect);
        var mean = Of(arm, objective).Mean;
        float[] changed = [.. Row];
        for (var part = 0; part < changed.Length; part++)
        {
            foreach (var request in requests)
            {
                changed[part] = request[part];
                effects[part] += factor * (mean - model.Predict(arm, objective, changed).Mean) / requests.Count;
            }

            changed[part] = Row[part];
        }
    }

    private List<float[]> Requests(int objective, int count) =>
        (_requests = (_requests.Objective, _requests.Count) == (objective, count)
            ? _requests
            : (objective, count, model.Requests(objective, count))).Rows;
}
