# For `kubectl apply -k`, once the secrets of docs/guides/cluster.md exist. Name your own image here.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [kubernetes/nats.yaml, kubernetes/fleettwin.yaml]
images:
  - { name: fleettwin, newName: fleettwin, newTag: 0.1.0 }
configMapGenerator:
  - name: nats
    files: [nats.conf]
  - name: fleettwin-journal
    literals:
      - FLEETTWIN_JOURNAL=nats://nats-0.nats:4222,nats-1.nats:4222,nats-2.nats:4222
      - FLEETTWIN_JOURNAL_CA=/etc/nats-tls/ca.crt
      - FLEETTWIN_JOURNAL_CERT=/etc/nats-tls/tls.crt
      - FLEETTWIN_JOURNAL_KEY=/etc/nats-tls/tls.key
