config:
  problem:
    objective: coverage
    target: 50
    itemValues: items.csv
    given: built.jsonl
files:
  built.jsonl: |
    {"id": "built", "items": ["south"]}
  items.csv: |
    item,value
    north,40
    south,10
image:
  repository: registry.example/streamcover
  digest: sha256:0000000000000000000000000000000000000000000000000000000000000000
imagePullSecrets: [{ name: registry }]
fullnameOverride: cover
replicaCount: 3
serviceAccount: { create: false, name: streams }
service: { port: 80, annotations: { team: logistics } }
podDisruptionBudget: { maxUnavailable: 34% }
networkPolicy: { enabled: true }
probes:
  liveness: { failureThreshold: 12 }
extraEnv: [{ name: STREAMCOVER_LOG_LEVEL, value: debug }]
extraEnvFrom: [{ secretRef: { name: overrides } }]
extraVolumes: [{ name: tables, persistentVolumeClaim: { claimName: tables } }]
extraVolumeMounts: [{ name: tables, mountPath: /app/tables, readOnly: true }]
initContainers:
  - name: wait
    image: busybox:1.37
    command: [sleep, "1"]
    securityContext: { allowPrivilegeEscalation: false, capabilities: { drop: [ALL] } }
podAnnotations: { prometheus.io/scrape: "true" }
podLabels: { team: logistics }
nodeSelector: { kubernetes.io/os: linux }
tolerations: [{ key: streams, operator: Exists }]
affinity:
  nodeAffinity:
    preferredDuringSchedulingIgnoredDuringExecution:
      - weight: 1
        preference:
          matchExpressions: [{ key: pool, operator: In, values: [streams] }]
topologySpreadConstraints:
  - { maxSkew: 1, topologyKey: topology.kubernetes.io/zone, whenUnsatisfiable: DoNotSchedule }
priorityClassName: streams
