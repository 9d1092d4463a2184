apiVersion: apps/v1
kind: Deployment
metadata:
  name: footfall-viewer
  labels: { app.kubernetes.io/name: footfall, app.kubernetes.io/component: viewer }
spec:
  replicas: 1
  selector:
    matchLabels: { app.kubernetes.io/name: footfall, app.kubernetes.io/component: viewer }
  template:
    metadata:
      labels: { app.kubernetes.io/name: footfall, app.kubernetes.io/component: viewer }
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
        - name: viewer
          image: footfall
          args: [viewer]
          envFrom:
            - configMapRef: { name: footfall }
          env:
            - { name: FOOTFALL_PORT, value: "8420" }
            - { name: FOOTFALL_READ_TOKEN_FILE, value: /etc/footfall/secrets/read_token }
            - { name: FOOTFALL_WRITE_TOKEN_FILE, value: /etc/footfall/secrets/write_token }
          ports:
            - { name: http, containerPort: 8420 }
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
            requests: { cpu: 250m, memory: 512Mi }
            limits: { memory: 2Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: secrets, mountPath: /etc/footfall/secrets, readOnly: true }
            - { name: tmp, mountPath: /tmp }
            - { name: compiled, mountPath: /var/cache/footfall }
      volumes:
        - name: secrets
          secret:
            secretName: footfall
            defaultMode: 0440
            items:
              - { key: neo4j_password, path: neo4j_password }
              - { key: read_token, path: read_token }
              - { key: write_token, path: write_token }
        - { name: tmp, emptyDir: { sizeLimit: 1Gi } }
        - { name: compiled, emptyDir: { sizeLimit: 256Mi } }
---
apiVersion: v1
kind: Service
metadata:
  name: footfall-viewer
  labels: { app.kubernetes.io/name: footfall, app.kubernetes.io/component: viewer }
spec:
  selector: { app.kubernetes.io/name: footfall, app.kubernetes.io/component: viewer }
  ports:
    - { name: http, port: 8420, targetPort: http }
---
apiVersion: v1
kind: Service
metadata:
  name: footfall-viewer-pods # for Prometheus, which finds every pod by this name
  labels: { app.kubernetes.io/name: footfall, app.kubernetes.io/component: viewer }
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector: { app.kubernetes.io/name: footfall, app.kubernetes.io/component: viewer }
  ports:
    - { name: http, port: 8420, targetPort: http }
