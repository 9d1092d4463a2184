# Whatever these do not allow is refused. Put in your own namespaces and ports.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: footfall
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: footfall }
  policyTypes: [Ingress, Egress]
  ingress:
    - from: # Prometheus
        - namespaceSelector:
            matchLabels: { kubernetes.io/metadata.name: monitoring }
      ports: [{ port: http }]
  egress:
    - ports: [{ port: 53, protocol: UDP }, { port: 53, protocol: TCP }]
    - ports: [{ port: 7687 }] # Neo4j
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: footfall-kafka
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: footfall }
    matchExpressions:
      - { key: app.kubernetes.io/component, operator: In, values: [ingest, metrics] }
  policyTypes: [Egress]
  egress:
    - ports: [{ port: 9092 }, { port: 9093 }]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: footfall-fetch # needed only with FOOTFALL_FETCH
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: footfall, app.kubernetes.io/component: metrics }
  policyTypes: [Egress]
  egress:
    - ports: [{ port: 80 }, { port: 443 }]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: footfall-viewer
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: footfall, app.kubernetes.io/component: viewer }
  policyTypes: [Ingress]
  ingress:
    - from: # the ingress controller
        - namespaceSelector:
            matchLabels: { kubernetes.io/metadata.name: ingress }
      ports: [{ port: http }]
