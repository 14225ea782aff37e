global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: fleettwin
    scheme: https
    tls_config:
      ca_file: /var/lib/fleettwin-secrets/server.crt
    authorization:
      credentials_file: /var/lib/fleettwin-secrets/prometheus.token
    static_configs:
      - targets: ["fleettwin:7462"]
