# The four workers, for a Kafka and a Neo4j that you already run. See docs/operations/deployment.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - ingest.yaml
  - metrics.yaml
  - layout.yaml
  - viewer.yaml
  - network-policy.yaml
configMapGenerator:
  - name: footfall
    envs: [footfall.env]
images:
  - name: footfall # add newName, for where you pushed it
    newTag: 0.1.0
