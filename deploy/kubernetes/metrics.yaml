apiVersion: apps/v1
kind: Deployment
metadata:
  name: footfall-metrics
  labels: { app.kubernetes.io/name: footfall, app.kubernetes.io/component: metrics }
spec:
  replicas: 1 # at most kafka_partitions
  selector:
    matchLabels: { app.kubernetes.io/name: footfall, app.kubernetes.io/component: metrics }
  template:
    metadata:
      labels: { app.kubernetes.io/name: footfall, app.kubernetes.io/component: metrics }
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false # a Service's variables could pass for FOOTFALL_* settings
      terminationGracePeriodSeconds: 60
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: metrics
          image: footfall
          args: [metrics]
          envFrom:
            - configMapRef: { name: footfall }
          env:
            - { name: FOOTFALL_PORT, value: "8422" }
          ports:
            - { name: http, containerPort: 8422 }
          startupProbe:
            httpGet: { path: /healthz, port: http }
            periodSeconds: 5
            timeoutSeconds: 5
            failureThreshold: 36
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: { path: /readyz, port: http }
            timeoutSeconds: 5
          resources:
            requests: { cpu: 500m, memory: 1Gi }
            limits: { memory: 2Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: secrets, mountPath: /etc/footfall/secrets, readOnly: true }
            - { name: tmp, mountPath: /tmp }
      volumes:
        - name: secrets
          secret:
            secretName: footfall
            defaultMode: 0440
            items:
              - { key: neo4j_password, path: neo4j_password }
        - { name: tmp, emptyDir: { sizeLimit: 1Gi } }
---
apiVersion: v1
kind: Service
metadata:
  name: footfall-metrics-pods # for Prometheus, which finds every pod by this name
  labels: { app.kubernetes.io/name: footfall, app.kubernetes.io/component: metrics }
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector: { app.kubernetes.io/name: footfall, app.kubernetes.io/component: metrics }
  ports:
    - { name: http, port: 8422, targetPort: http }
