# docker compose up                                       ComoMab on KurrentDB (EventStoreDB), at http://127.0.0.1:8080
# docker compose --profile postgres up comomab-postgres   ComoMab on PostgreSQL, at http://127.0.0.1:8081
# docker compose --profile cluster up proxy               Two servers on PostgreSQL behind nginx, at http://127.0.0.1:8082
#
# Only ComoMab is published, and on loopback. Set COMOMAB_API_KEY and POSTGRES_PASSWORD before you change that: the defaults are public.
name: comomab

x-comomab: &comomab
  build: .
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-comomab-on-postgres: &comomab-on-postgres
  <<: *comomab
  environment:
    COMOMAB_STORE: postgres://comomab@postgres/comomab
    PGPASSWORD: ${POSTGRES_PASSWORD:-comomab-local-only}
    COMOMAB_API_KEY: ${COMOMAB_API_KEY:-comomab-local-only-key}
  networks: [default, postgres]
  depends_on:
    postgres:
      condition: service_healthy

services:
  comomab:
    <<: *comomab
    environment:
      COMOMAB_STORE: esdb://eventstoredb:2113?tls=false
      COMOMAB_API_KEY: ${COMOMAB_API_KEY:-comomab-local-only-key}
    ports: ["127.0.0.1:8080:8080"]
    networks: [default, kurrentdb]
    depends_on:
      eventstoredb:
        condition: service_healthy

  # The service and its volume keep the database's former name, so that existing data is found.
  eventstoredb:
    image: docker.kurrent.io/kurrent-lts/kurrentdb:26.0.3
    platform: linux/amd64
    restart: unless-stopped
    environment:
      KURRENTDB_INSECURE: "true"
      KURRENTDB_CLUSTER_SIZE: "1"
      KURRENTDB_DISCOVER_VIA_DNS: "false"
      KURRENTDB_RUN_PROJECTIONS: None
      KURRENTDB_TELEMETRY_OPTOUT: "true"
    networks: [kurrentdb]
    volumes: ["eventstoredb:/var/lib/kurrentdb"]
    healthcheck:
      test: [CMD, curl, --fail, --silent, "http://127.0.0.1:2113/health/live"]
      interval: 5s
      timeout: 5s
      retries: 24

  comomab-postgres:
    <<: *comomab-on-postgres
    profiles: [postgres]
    ports: ["127.0.0.1:8081:8080"]

  comomab-1:
    <<: *comomab-on-postgres
    profiles: [cluster]

  comomab-2:
    <<: *comomab-on-postgres
    profiles: [cluster]

  proxy:
    image: nginxinc/nginx-unprivileged:1.28-alpine
    profiles: [cluster]
    restart: unless-stopped
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    ports: ["127.0.0.1:8082:8080"]
    volumes: ["./deploy/nginx.conf:/etc/nginx/conf.d/default.conf:ro"]
    # nginx looks its servers up when it starts, so it starts again when compose replaces one.
    depends_on:
      comomab-1: { condition: service_healthy, restart: true }
      comomab-2: { condition: service_healthy, restart: true }

  postgres:
    image: postgres:17.6-bookworm
    profiles: [postgres, cluster]
    restart: unless-stopped
    user: postgres
    environment:
      POSTGRES_USER: comomab
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-comomab-local-only}
    networks: [postgres]
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, comomab]
      interval: 5s
      timeout: 5s
      retries: 24

# Each database shares a network with its ComoMab servers alone.
networks:
  kurrentdb:
    internal: true
  postgres:
    internal: true

volumes:
  eventstoredb:
  postgres:
