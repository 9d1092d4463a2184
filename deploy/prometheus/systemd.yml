# For the systemd units, on the same machine. The alerts and the dashboard rely on the job names.
global:
  scrape_interval: 5s
  evaluation_interval: 10s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: footfall-ingest
    static_configs: [{ targets: ["127.0.0.1:8421"] }]
  - job_name: footfall-metrics
    static_configs: [{ targets: ["127.0.0.1:8422"] }]
  - job_name: footfall-layout
    static_configs: [{ targets: ["127.0.0.1:8423"] }]
  - job_name: footfall-viewer
    static_configs: [{ targets: ["127.0.0.1:8420"] }]
    authorization: { credentials_file: /etc/prometheus/footfall_read_token }
