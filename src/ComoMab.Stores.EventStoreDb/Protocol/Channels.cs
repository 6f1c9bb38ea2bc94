using System.Net.Security;
using System.Security.Authentication;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Grpc.Net.Client;

namespace ComoMab.Stores.EventStoreDb;

/// <summary>A certificate that is trusted, but was made for another host than the one that was asked.</summary>
internal sealed class OtherHostException(string host)
    : AuthenticationException($"The server's certificate is not for the host {Refuse.Quote(host)}.");

/// <summary>One gRPC channel for each node, made when it is first needed.</summary>
internal sealed class Channels(EventStoreDbAddress address) : IDisposable
{
    private const int LargestMessage = 17 << 20;

    private readonly Dictionary<string, GrpcChannel> _channels = [];
    private HttpClient? _http;

    public GrpcChannel To(string endpoint)
    {
        lock (_channels)
        {
            if (!_channels.TryGetValue(endpoint, out var channel))
            {
                // Given a handler instead of a client, a channel would back off for minutes after an outage.
                _http ??= new HttpClient(Handler()) { Timeout = Timeout.InfiniteTimeSpan };
                _channels[endpoint] = channel = GrpcChannel.ForAddress(
                    $"{(address.UsesTls ? "https" : "http")}://{endpoint}",
                    new GrpcChannelOptions { HttpClient = _http, MaxReceiveMessageSize = LargestMessage });
            }

            return channel;
        }
    }

    public void Dispose()
    {
        lock (_channels)
        {
            foreach (var channel in _channels.Values)
            {
                channel.Dispose();
            }

            _http?.Dispose();
        }
    }

    private SocketsHttpHandler Handler() => new()
    {
        ConnectTimeout = address.Patience / 2,
        KeepAlivePingDelay = StoreRules.Patience,
        KeepAlivePingTimeout = StoreRules.Patience,
        EnableMultipleHttp2Connections = true,
        AllowAutoRedirect = false,
        UseProxy = false,
        SslOptions = new SslClientAuthenticationOptions
        {
            CertificateChainPolicy = address.UsesTls && address.CaFile is { } file ? Trusting(file) : null,
            RemoteCertificateValidationCallback = Accepts,
        },
    };

    private bool Accepts(object sender, X509Certificate? given, X509Chain? chain, SslPolicyErrors errors) =>
        !address.VerifiesCertificate ? given is not null : errors switch
        {
            SslPolicyErrors.None => true,
            SslPolicyErrors.RemoteCertificateNameMismatch => throw new OtherHostException(((SslStream)sender).TargetHostName),
            _ => throw new AuthenticationException($"The server's certificate is not trusted ({Faults(chain)})."),
        };

    private static string Faults(X509Chain? chain) => string.Join(", ", (chain?.ChainStatus ?? []).Select(each => each.Status));

    private X509ChainPolicy Trusting(string file)
    {
        var policy = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
        };
        try
        {
            policy.CustomTrustStore.ImportFromPemFile(file);
            if (policy.CustomTrustStore.Count == 0)
            {
                policy.CustomTrustStore.Add(X509CertificateLoader.LoadCertificateFromFile(file));
            }

            return policy;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or CryptographicException)
        {
            throw Refuse.Invalid(
                address.Name,
                $"No certificate can be read from the tlsCaFile {Refuse.Quote(file)}.",
                "Name the file that holds the certificate of the cluster's authority.");
        }
    }
}
