# A server with TLS and tokens, and a Prometheus that watches it: see docs/guides/operations.md.
name: fleettwin

x-fleettwin: &fleettwin
  build: ..
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  volumes:
    - data:/var/lib/fleettwin
    - secrets:/var/lib/fleettwin-secrets

services:
  first-start:
    <<: *fleettwin
    command: [fleettwin-first-start, /var/lib/fleettwin-secrets, fleettwin]

  fleettwin:
    <<: *fleettwin
    depends_on:
      first-start: { condition: service_completed_successfully }
    restart: unless-stopped
    stop_grace_period: 1m
    environment:
      FLEETTWIN_TLS_CERT: /var/lib/fleettwin-secrets/server.crt
      FLEETTWIN_TLS_KEY: /var/lib/fleettwin-secrets/server.key
      FLEETTWIN_ALLOW_HOST: fleettwin
      FLEETTWIN_LOG_FORMAT: json
    ports: ["127.0.0.1:7461:7461", "127.0.0.1:7462:7462"]

  prometheus:
    image: prom/prometheus:v2.42.0
    depends_on:
      fleettwin: { condition: service_healthy }
    restart: unless-stopped
    # That group may read the certificate and Prometheus's token, and neither of the other secrets.
    group_add: ["7461"]
    volumes:
      - ./prometheus:/etc/prometheus:ro
      - secrets:/var/lib/fleettwin-secrets:ro
      - metrics:/prometheus
    ports: ["127.0.0.1:9090:9090"]

volumes:
  data:
  secrets:
  metrics:
