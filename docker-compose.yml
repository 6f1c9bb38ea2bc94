# docker compose up                                       ComoMab on EventStoreDB, at http://127.0.0.1:8080
# docker compose --profile postgres up comomab-postgres   ComoMab on PostgreSQL, at http://127.0.0.1:8081
#
# Every port is on loopback. Set COMOMAB_API_KEY and POSTGRES_PASSWORD before you change that: the defaults are public.
name: comomab

x-comomab: &comomab
  build: .
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

services:
  comomab:
    <<: *comomab
    environment:
      COMOMAB_STORE: esdb://eventstoredb:2113?tls=false
      COMOMAB_API_KEY: ${COMOMAB_API_KEY:-comomab-local-only-key}
    ports: ["127.0.0.1:8080:8080"]
    depends_on:
      eventstoredb:
        condition: service_healthy

  eventstoredb:
    image: eventstore/eventstore:24.10.14
    platform: linux/amd64
    restart: unless-stopped
    environment:
      EVENTSTORE_INSECURE: "true"
      EVENTSTORE_CLUSTER_SIZE: "1"
      EVENTSTORE_DISCOVER_VIA_DNS: "false"
      EVENTSTORE_RUN_PROJECTIONS: None
      EVENTSTORE_TELEMETRY_OPTOUT: "true"
      # The database's own pages need this to show a stream.
      EVENTSTORE_ENABLE_ATOM_PUB_OVER_HTTP: "true"
    ports: ["127.0.0.1:2113:2113"]
    volumes: ["eventstoredb:/var/lib/eventstore"]
    healthcheck:
      test: [CMD, curl, --fail, --silent, "http://127.0.0.1:2113/health/live"]
      interval: 5s
      timeout: 5s
      retries: 24

  comomab-postgres:
    <<: *comomab
    profiles: [postgres]
    environment:
      COMOMAB_STORE: postgres://comomab@postgres/comomab
      PGPASSWORD: ${POSTGRES_PASSWORD:-comomab-local-only}
      COMOMAB_API_KEY: ${COMOMAB_API_KEY:-comomab-local-only-key}
    ports: ["127.0.0.1:8081:8080"]
    depends_on:
      postgres:
        condition: service_healthy

  postgres:
    image: postgres:17.6-bookworm
    profiles: [postgres]
    restart: unless-stopped
    user: postgres
    environment:
      POSTGRES_USER: comomab
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-comomab-local-only}
    ports: ["127.0.0.1:5432:5432"]
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, comomab]
      interval: 5s
      timeout: 5s
      retries: 24

volumes:
  eventstoredb:
  postgres:
