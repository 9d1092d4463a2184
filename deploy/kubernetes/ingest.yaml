apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: footfall-ingest
  labels: { app.kubernetes.io/name: footfall, app.kubernetes.io/component: ingest }
spec:
  replicas: 1 # a second would only read the same lines again
  serviceName: footfall-ingest-pods
  selector:
    matchLabels: { app.kubernetes.io/name: footfall, app.kubernetes.io/component: ingest }
  template:
    metadata:
      labels: { app.kubernetes.io/name: footfall, app.kubernetes.io/component: ingest }
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false # a Service's variables could pass for FOOTFALL_* settings
      terminationGracePeriodSeconds: 60
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        supplementalGroups: [4] # the group that may read the logs
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: ingest
          image: footfall
          args: [ingest, "/logs/access.log*"]
          envFrom:
            - configMapRef: { name: footfall }
          env:
            - { name: FOOTFALL_PORT, value: "8421" }
            - { name: FOOTFALL_SECRET_FILE, value: /etc/footfall/secrets/secret }
          ports:
            - { name: http, containerPort: 8421 }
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
            - { name: logs, mountPath: /logs, readOnly: true }
            - { name: checkpoints, mountPath: /var/lib/footfall }
      volumes:
        - name: secrets
          secret:
            secretName: footfall
            defaultMode: 0440
            items:
              - { key: neo4j_password, path: neo4j_password }
              - { key: secret, path: secret }
        - { name: tmp, emptyDir: { sizeLimit: 1Gi } }
        - name: logs # the claim that your web server writes to
          persistentVolumeClaim: { claimName: web-logs, readOnly: true }
  volumeClaimTemplates:
    - metadata: { name: checkpoints }
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: { storage: 1Gi }
---
apiVersion: v1
kind: Service
metadata:
  name: footfall-ingest-pods # for Prometheus, which finds every pod by this name
  labels: { app.kubernetes.io/name: footfall, app.kubernetes.io/component: ingest }
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector: { app.kubernetes.io/name: footfall, app.kubernetes.io/component: ingest }
  ports:
    - { name: http, port: 8421, targetPort: http }
