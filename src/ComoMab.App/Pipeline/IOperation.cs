using MediatR;
using Microsoft.FSharp.Core;

namespace ComoMab.App;

/// <summary>A request whose answer, a value or a refusal, can be made from a refusal.</summary>
internal interface IRefusable<out TResponse>
{
    TResponse Refused(Refusal refusal);
}

/// <summary>A request that concerns one run, which its traces and logs then name.</summary>
internal interface IRunRequest
{
    string Run { get; }
}

/// <summary>A request for a <typeparamref name="T"/>, which may be refused.</summary>
internal interface IOperation<T> : IRequest<FSharpResult<T, Refusal>>, IRefusable<FSharpResult<T, Refusal>>
{
    FSharpResult<T, Refusal> IRefusable<FSharpResult<T, Refusal>>.Refused(Refusal refusal) => FSharpResult<T, Refusal>.NewError(refusal);
}

/// <summary>A MediatR handler that gives its value, and throws its refusal for the pipeline to turn into a result.</summary>
internal interface IHandler<in TRequest, T> : IRequestHandler<TRequest, FSharpResult<T, Refusal>>
    where TRequest : IOperation<T>
{
    new Task<T> Handle(TRequest request, CancellationToken cancellationToken);

    async Task<FSharpResult<T, Refusal>> IRequestHandler<TRequest, FSharpResult<T, Refusal>>.Handle(
        TRequest request, CancellationToken cancellationToken) =>
        FSharpResult<T, Refusal>.NewOk(await Handle(request, cancellationToken).ConfigureAwait(false));
}
