# For a Prometheus in the cluster. Put your namespace in place of `web`.
global:
  scrape_interval: 5s
  evaluation_interval: 10s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: footfall-ingest
    dns_sd_configs: [{ names: [footfall-ingest-pods.web.svc.cluster.local], type: A, port: 8421 }]
  - job_name: footfall-metrics
    dns_sd_configs: [{ names: [footfall-metrics-pods.web.svc.cluster.local], type: A, port: 8422 }]
  - job_name: footfall-layout
    dns_sd_configs: [{ names: [footfall-layout-pods.web.svc.cluster.local], type: A, port: 8423 }]
  - job_name: footfall-viewer
    dns_sd_configs: [{ names: [footfall-viewer-pods.web.svc.cluster.local], type: A, port: 8420 }]
    authorization: { credentials_file: /etc/prometheus/footfall_read_token }
