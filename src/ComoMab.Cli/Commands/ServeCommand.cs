using System.CommandLine;
using System.Text.Json.Nodes;
using ComoMab.Server;
using Microsoft.Extensions.Logging;

namespace ComoMab.Cli;

internal sealed class ServeCommand : ToolCommand
{
    private readonly Option<string?> _urls, _keys, _certificate, _certificateKey;
    private readonly Option<bool> _logRequests;

    public ServeCommand()
        : base("serve", "Serves the HTTP API and the dashboard.", "serve", "serve --urls http://127.0.0.1:9000")
    {
        _urls = AddOption<string?>(
            "--urls",
            "URL",
            $"Where to listen. The default is {ServerSettings.DefaultUrl}, and port 0 picks a free one. "
            + $"Any address but loopback needs --keys or {ServerSettings.KeyVariable}.");
        _keys = AddOption<string?>("--keys", "FILE", "The named keys that \"keys add\" made. A change to the file needs no restart.");
        _certificate = AddOption<string?>("--certificate", "FILE", "The certificate for https:// URLs, as PEM or PKCS #12.");
        _certificateKey = AddOption<string?>("--certificate-key", "FILE", "Its private key as PEM, if that has a file of its own.");
        _logRequests = AddOption<bool>("--log-requests", null, "Log every request, and not only the unusual ones.");
    }

    public override async Task<int> RunAsync(Invocation call)
    {
        var settings = new ServerSettings
        {
            Urls = call.Get(_urls) ?? ServerSettings.DefaultUrl,
            ApiKey = call.Terminal.Variable(ServerSettings.KeyVariable),
            KeysFile = call.Get(_keys),
            CertificateFile = call.Get(_certificate),
            CertificateKeyFile = call.Get(_certificateKey),
            CertificatePassword = call.Terminal.Variable(ServerSettings.PasswordVariable),
            Telemetry = Environment.GetEnvironmentVariables().Keys.Cast<string>()
                .Where(name => name.StartsWith("OTEL_", StringComparison.Ordinal)).ToDictionary(name => name, call.Terminal.Variable),
            LogLevel = call.Get(_logRequests) ? LogLevel.Debug : LogLevel.Information,
        };
        await using var server = await WebServer.StartAsync(call.Runs, settings, call.Cancellation);
        call.Terminal.Out.WriteLine(call.WantsJson
            ? new JsonObject { ["urls"] = new JsonArray([.. server.Urls.Select(url => (JsonNode)url)]) }.ToJsonString()
            : $"Listening on {string.Join(" and ", server.Urls)}");
        call.Terminal.Flush();
        await Task.Delay(Timeout.Infinite, call.Cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return ExitCode.Done;
    }
}
