# For a Prometheus in the cluster that may list pods.
global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: footfall
    kubernetes_sd_configs:
      - role: pod
        # Name only Footfall's own: each pod that is found is sent the read token.
        namespaces: { names: [web] }
        selectors: [{ role: pod, label: app.kubernetes.io/name=footfall }]
    authorization: { credentials_file: /etc/prometheus/footfall_read_token }
    relabel_configs:
      - source_labels: [__meta_kubernetes_pod_phase]
        regex: Succeeded|Failed
        action: drop
      - source_labels: [__meta_kubernetes_pod_label_app_kubernetes_io_component]
        target_label: job
        replacement: footfall-$1
      - source_labels: [__meta_kubernetes_pod_name]
        target_label: instance
