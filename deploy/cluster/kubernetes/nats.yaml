# The journal: three NATS nodes, each on a machine of its own, and in a zone of its own if it can be.
apiVersion: v1
kind: Service
metadata: { name: nats }
spec:
  clusterIP: None
  # The nodes must find each other before any is ready.
  publishNotReadyAddresses: true
  selector: { app: nats }
  ports:
    - { name: client, port: 4222 }
    - { name: peers, port: 6222 }
---
apiVersion: apps/v1
kind: StatefulSet
metadata: { name: nats }
spec:
  serviceName: nats
  replicas: 3
  podManagementPolicy: Parallel
  selector: { matchLabels: { app: nats } }
  template:
    metadata: { labels: { app: nats } }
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
            - labelSelector: { matchLabels: { app: nats } }
              topologyKey: kubernetes.io/hostname
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: topology.kubernetes.io/zone
          whenUnsatisfiable: ScheduleAnyway
          labelSelector: { matchLabels: { app: nats } }
      containers:
        - name: nats
          image: nats:2.9.10-alpine
          args: [nats-server, --config, /etc/nats/nats.conf]
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          env:
            - { name: NATS_NAME, valueFrom: { fieldRef: { fieldPath: metadata.name } } }
            # NATS reads each value as its settings' own syntax, hence the inner quotes.
            - { name: NATS_LISTEN, value: '"0.0.0.0:4222"' }
            - { name: NATS_PEERS, value: '"0.0.0.0:6222"' }
            - { name: NATS_MONITOR, value: '"0.0.0.0:8222"' }
            - name: NATS_ROUTES
              value: '["nats://nats-0.nats:6222", "nats://nats-1.nats:6222", "nats://nats-2.nats:6222"]'
            - { name: NATS_DATA, value: '"/data"' }
            - { name: NATS_CERT, value: '"/etc/nats-tls/tls.crt"' }
            - { name: NATS_KEY, value: '"/etc/nats-tls/tls.key"' }
            - { name: NATS_CA, value: '"/etc/nats-tls/ca.crt"' }
          # This fails until the node's streams are current, which paces a rolling restart.
          readinessProbe: { httpGet: { path: /healthz, port: 8222 }, periodSeconds: 5 }
          resources: { requests: { cpu: "1", memory: 1Gi } }
          volumeMounts:
            - { name: data, mountPath: /data }
            - { name: settings, mountPath: /etc/nats }
            - { name: nats-tls, mountPath: /etc/nats-tls }
      volumes:
        - { name: settings, configMap: { name: nats } }
        - { name: nats-tls, secret: { secretName: nats-tls } }
  volumeClaimTemplates:
    - metadata: { name: data }
      spec:
        accessModes: [ReadWriteOnce]
        resources: { requests: { storage: 20Gi } }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata: { name: nats }
spec:
  maxUnavailable: 1
  selector: { matchLabels: { app: nats } }
