# Three NATS nodes and two servers, with TLS and tokens: see docs/guides/cluster.md. On one machine this
# outlives a process, and not the machine.
name: fleettwin-cluster

x-nats: &nats
  image: nats:2.9.10-alpine
  command: [nats-server, --config, /etc/nats/nats.conf]
  restart: unless-stopped
  depends_on:
    nats-keys: { condition: service_completed_successfully }

# NATS reads each value as its settings' own syntax, hence the inner quotes.
x-nats-environment: &nats-environment
  NATS_LISTEN: '"0.0.0.0:4222"'
  NATS_PEERS: '"0.0.0.0:6222"'
  NATS_MONITOR: '"127.0.0.1:8222"'
  NATS_ROUTES: '["nats://nats-1:6222", "nats://nats-2:6222", "nats://nats-3:6222"]'
  NATS_DATA: '"/data"'
  NATS_CERT: '"/var/lib/fleettwin-secrets/nats/server.crt"'
  NATS_KEY: '"/var/lib/fleettwin-secrets/nats/server.key"'
  NATS_CA: '"/var/lib/fleettwin-secrets/nats/server.crt"'

x-fleettwin: &fleettwin
  build: ../..
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  volumes: ["secrets:/var/lib/fleettwin-secrets"]

x-journal: &journal
  FLEETTWIN_JOURNAL: nats://nats-1:4222,nats-2:4222,nats-3:4222
  FLEETTWIN_JOURNAL_CA: /var/lib/fleettwin-secrets/nats/server.crt
  FLEETTWIN_JOURNAL_CERT: /var/lib/fleettwin-secrets/nats/server.crt
  FLEETTWIN_JOURNAL_KEY: /var/lib/fleettwin-secrets/nats/server.key

x-server: &server
  <<: *fleettwin
  restart: unless-stopped
  stop_grace_period: 1m
  depends_on:
    first-start: { condition: service_completed_successfully }
  # It takes no call until it has caught up.
  healthcheck: { test: [CMD, fleettwin-server, health], interval: 15s, start_period: 1h }
  environment:
    <<: *journal
    FLEETTWIN_TLS_CERT: /var/lib/fleettwin-secrets/server.crt
    FLEETTWIN_TLS_KEY: /var/lib/fleettwin-secrets/server.key
    FLEETTWIN_ALLOW_HOST: fleettwin-1,fleettwin-2
    FLEETTWIN_LOG_FORMAT: json

services:
  nats-keys:
    <<: *fleettwin
    command: [fleettwin-first-start, --no-tokens, /var/lib/fleettwin-secrets/nats, nats-1, nats-2, nats-3]

  nats-1:
    <<: *nats
    environment: { <<: *nats-environment, NATS_NAME: '"nats-1"' }
    volumes: ["nats-1:/data", "./nats.conf:/etc/nats/nats.conf:ro", "secrets:/var/lib/fleettwin-secrets:ro"]

  nats-2:
    <<: *nats
    environment: { <<: *nats-environment, NATS_NAME: '"nats-2"' }
    volumes: ["nats-2:/data", "./nats.conf:/etc/nats/nats.conf:ro", "secrets:/var/lib/fleettwin-secrets:ro"]

  nats-3:
    <<: *nats
    environment: { <<: *nats-environment, NATS_NAME: '"nats-3"' }
    volumes: ["nats-3:/data", "./nats.conf:/etc/nats/nats.conf:ro", "secrets:/var/lib/fleettwin-secrets:ro"]

  first-start:
    <<: *fleettwin
    depends_on: [nats-1, nats-2, nats-3]
    environment: { <<: *journal, FLEETTWIN_DATA: /tmp/data }
    command: [fleettwin-first-start, /var/lib/fleettwin-secrets, fleettwin-1, fleettwin-2]

  fleettwin-1:
    <<: *server
    volumes: ["data-1:/var/lib/fleettwin", "secrets:/var/lib/fleettwin-secrets:ro"]
    ports: ["127.0.0.1:7461:7461", "127.0.0.1:7462:7462"]

  fleettwin-2:
    <<: *server
    volumes: ["data-2:/var/lib/fleettwin", "secrets:/var/lib/fleettwin-secrets:ro"]
    ports: ["127.0.0.1:7471:7461", "127.0.0.1:7472:7462"]

volumes:
  data-1:
  data-2:
  nats-1:
  nats-2:
  nats-3:
  secrets:
