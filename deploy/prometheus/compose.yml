# For compose.yaml. Asking DNS finds every replica, and scrapes by address, which the viewer
# accepts as a Host.
global:
  scrape_interval: 5s
  evaluation_interval: 10s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: footfall-ingest
    dns_sd_configs: [{ names: [ingest], type: A, port: 8421 }]
  - job_name: footfall-metrics
    dns_sd_configs: [{ names: [metrics], type: A, port: 8422 }]
  - job_name: footfall-layout
    dns_sd_configs: [{ names: [layout], type: A, port: 8423 }]
  - job_name: footfall-viewer
    dns_sd_configs: [{ names: [viewer], type: A, port: 8420 }]
    authorization: { credentials_file: /run/secrets/read_token }
