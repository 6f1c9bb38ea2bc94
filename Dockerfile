FROM mcr.microsoft.com/dotnet/sdk:10.0.401-noble AS build
WORKDIR /source
COPY . .
RUN dotnet publish src/ComoMab.Cli --configuration Release --use-current-runtime --no-self-contained --output /app

FROM mcr.microsoft.com/dotnet/aspnet:10.0.12-noble
COPY --from=build /app /app
# Without COMOMAB_STORE, the runs go to an SQLite file in this folder.
RUN install --directory --owner "$APP_UID" /data
WORKDIR /data
USER $APP_UID
# The command names the address, in place of the image's setting.
ENV ASPNETCORE_HTTP_PORTS=
EXPOSE 8080
# The image has no HTTP client, so bash asks.
HEALTHCHECK --interval=10s --timeout=15s --start-period=20s CMD ["bash", "-c", \
    "exec 3<>/dev/tcp/127.0.0.1/8080 && printf 'GET /healthz HTTP/1.0\\r\\nHost: localhost\\r\\n\\r\\n' >&3 && head -n 1 <&3 | grep -q ' 200 '"]
ENTRYPOINT ["dotnet", "/app/comomab.dll"]
CMD ["serve", "--urls", "http://0.0.0.0:8080"]
