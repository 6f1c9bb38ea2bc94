using System.Runtime.CompilerServices;

namespace ComoMab.Model;

/// <summary>What the draws of <c>como-bayes</c> need of a model.</summary>
internal interface IPooledModel
{
    PooledArms PooledArms { get; }

    ReadOnlySpan<Population> Populations { get; }

    /// <summary>How many columns it has made of the context.</summary>
    int ColumnCount { get; }

    /// <summary>How many rewards an objective has had.</summary>
    double RewardCount(int objective);

    /// <summary>How far a forecast is to be believed in an objective, from 0 to 1, against an arm's mean alone.</summary>
    double ContextWeight(int objective) => 1;

    /// <summary>How far a forecast's trees are to be believed in an objective, from 0 to 1, against both of those.</summary>
    double TreeWeight(int objective) => 0;

    /// <summary>An arm's scores as they count in a round, given the run's plain sums. The count is 0 if it has none.</summary>
    Estimate SeenOf(int arm, int objective, Estimates table, long round);

    /// <summary>For an arm without scores, how many worst ones it counts as having had, against one for the prior.</summary>
    double SilenceOf(int arm, int objective, Estimates table, long round);

    /// <summary>What a request's context tells; null if the model learns none. It is valid until the model changes.</summary>
    Forecast? ForecastOf(RequestContext context, long round, StrongBox<double[]>? scratch = null);
}
