# Two servers that follow every fleet. To spread fleets, copy the Service and the StatefulSet under
# another name and label, and give each FLEETTWIN_FLEETS.
apiVersion: v1
kind: Service
metadata: { name: fleettwin }
spec:
  # Give clients both fleettwin-0.fleettwin and fleettwin-1.fleettwin, and they choose. A server that
  # is cut off from NATS stays ready, for its stale answers, so a balancer would keep using it.
  clusterIP: None
  selector: { app: fleettwin }
  ports:
    - { name: grpc, port: 7461 }
    - { name: https, port: 7462 }
---
apiVersion: apps/v1
kind: StatefulSet
metadata: { name: fleettwin }
spec:
  serviceName: fleettwin
  replicas: 2
  podManagementPolicy: Parallel
  selector: { matchLabels: { app: fleettwin } }
  template:
    metadata: { labels: { app: fleettwin } }
    spec:
      enableServiceLinks: false
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 7461
        runAsGroup: 7461
        fsGroup: 7461
        seccompProfile: { type: RuntimeDefault }
      affinity:
        podAntiAffinity:
          requiredDuringSchedulingIgnoredDuringExecution:
            - labelSelector: { matchLabels: { app: fleettwin } }
              topologyKey: kubernetes.io/hostname
      terminationGracePeriodSeconds: 60
      containers:
        - name: fleettwin
          image: fleettwin
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          envFrom: [{ configMapRef: { name: fleettwin-journal } }]
          env:
            - { name: FLEETTWIN_TLS_CERT, value: /etc/fleettwin-tls/tls.crt }
            - { name: FLEETTWIN_TLS_KEY, value: /etc/fleettwin-tls/tls.key }
            - { name: FLEETTWIN_ALLOW_HOST, value: "fleettwin-0.fleettwin,fleettwin-1.fleettwin" }
            - { name: FLEETTWIN_LOG_FORMAT, value: json }
            - { name: FLEETTWIN_THREADS, value: "2" }
          # It does not listen until it has caught up, which may take an hour.
          startupProbe:
            httpGet: { path: /healthz, port: 7462, scheme: HTTPS }
            periodSeconds: 5
            failureThreshold: 720
          readinessProbe: { httpGet: { path: /healthz, port: 7462, scheme: HTTPS }, timeoutSeconds: 5 }
          livenessProbe:
            httpGet: { path: /healthz, port: 7462, scheme: HTTPS }
            timeoutSeconds: 10
            failureThreshold: 6
          resources: { requests: { cpu: "2", memory: 8Gi } }
          volumeMounts:
            - { name: data, mountPath: /var/lib/fleettwin }
            - { name: scratch, mountPath: /tmp }
            - { name: fleettwin-tls, mountPath: /etc/fleettwin-tls }
            - { name: nats-tls, mountPath: /etc/nats-tls }
      volumes:
        - { name: scratch, emptyDir: {} }
        - { name: fleettwin-tls, secret: { secretName: fleettwin-tls } }
        - { name: nats-tls, secret: { secretName: nats-tls } }
  volumeClaimTemplates:
    - metadata: { name: data }
      spec:
        accessModes: [ReadWriteOnce]
        resources: { requests: { storage: 20Gi } }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata: { name: fleettwin }
spec:
  maxUnavailable: 1
  selector: { matchLabels: { app: fleettwin } }
---
# The servers refuse to listen, and so are restarted, until this has made the first token.
apiVersion: batch/v1
kind: Job
metadata: { name: fleettwin-first-token }
spec:
  ttlSecondsAfterFinished: 600
  template:
    spec:
      restartPolicy: OnFailure
      enableServiceLinks: false
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 7461
        runAsGroup: 7461
        fsGroup: 7461
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: token
          image: fleettwin
          args: [fleettwin-server, --data, /tmp/data, token, owner, --secret-file, /etc/owner/token]
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          envFrom: [{ configMapRef: { name: fleettwin-journal } }]
          volumeMounts:
            - { name: scratch, mountPath: /tmp }
            - { name: owner, mountPath: /etc/owner }
            - { name: nats-tls, mountPath: /etc/nats-tls }
      volumes:
        - { name: scratch, emptyDir: {} }
        - { name: owner, secret: { secretName: fleettwin-owner } }
        - { name: nats-tls, secret: { secretName: nats-tls } }
