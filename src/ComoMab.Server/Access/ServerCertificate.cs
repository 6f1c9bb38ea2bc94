using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;

namespace ComoMab.Server;

/// <summary>Reads the certificate that HTTPS is served with, and again when it has been renewed.</summary>
internal static class ServerCertificate
{
    public const string Place = "--certificate";

    /// <returns>Null if the settings name none.</returns>
    public static WatchedFiles<SslStreamCertificateContext>? Of(ServerSettings settings) => settings.CertificateFile is { } file
        ? new([file, settings.CertificateKeyFile ?? file], bytes => Load(bytes[0], bytes[1], settings.CertificatePassword))
        : null;

    private static SslStreamCertificateContext Load(byte[] certificate, byte[] key, string? password)
    {
        try
        {
            var chain = certificate.AsSpan().IndexOf("-----BEGIN"u8) >= 0
                ? FromPem(Encoding.UTF8.GetString(certificate), Encoding.UTF8.GetString(key), password)
                : X509CertificateLoader.LoadPkcs12Collection(certificate, password);
            var own = chain.FirstOrDefault(each => each.HasPrivateKey) ?? throw new CryptographicException("It has no private key.");
            return SslStreamCertificateContext.Create(own, chain, offline: true);
        }
        catch (Exception failure) when (failure is CryptographicException or ArgumentException)
        {
            throw Refuse.Invalid(
                Place,
                $"No certificate with its private key can be read: {failure.Message}",
                $"Give PEM with the key in it or in --certificate-key, or PKCS #12. A password goes in {ServerSettings.PasswordVariable}.");
        }
    }

    private static X509Certificate2Collection FromPem(string certificates, string key, string? password)
    {
        using var own = string.IsNullOrEmpty(password)
            ? X509Certificate2.CreateFromPem(certificates, key)
            : X509Certificate2.CreateFromEncryptedPem(certificates, key, password);
        var chain = new X509Certificate2Collection();
        chain.ImportFromPem(certificates);

        // Windows serves only keys that have been through this format.
        chain[0] = X509CertificateLoader.LoadPkcs12(own.Export(X509ContentType.Pkcs12), null);
        return chain;
    }
}
