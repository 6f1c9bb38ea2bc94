namespace ComoMab.Model;

/// <summary>A learner that knows arms by their names and columns, and so can predict for any that a request brings.</summary>
internal interface IRequestModel
{
    Encoded Encode(RequestContext context);

    Encoded Encode(Arm arm);

    /// <summary>What it expects of some arms in a request, in one objective. It is valid until the model changes.</summary>
    FeatureForecast ForecastOf(Encoded context, Encoded[] rows, int objective);

    /// <summary>How many numbers the first vector of a part of the context, or of a feature, had; 0 before there was one.</summary>
    int VectorLength(int part, bool isFeature);
}
