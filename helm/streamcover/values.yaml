# A member is one process of the service, and each pod runs one.

# This is the service's configuration file, key for key. docs/configuration.md lists the keys.
# It goes into a ConfigMap, so passwords are refused here. Give them under `secrets`.
# Put ids in quotes, and names or values of `where` such as "y", "NO" or "010" too, or Helm reads them as numbers or booleans.
config:
  # It names the topics and the consumer group, so it must be unique on the Kafka cluster.
  # If it is empty, the release's name is used.
  applicationId: ""
  kafka:
    brokers: ["kafka:9092"]
  input:
    topic: elements
  # If this is empty, the members solve an example: { objective: coverage, target: 1000 }.
  problem: {}
  # For a demand that changes, name its topic in place of a file of references, needs or item values:
  #   demand: { topic: customers, fields: { point: "lat,lon", value: households } }
  # To have the chosen rows, and who serves whom, written to topics of their own:
  #   topics: { chosen: depots-chosen, assignments: depots-assignments }
  http:
    host: 0.0.0.0
    port: 9464

# These files are placed beside the configuration, so it can refer to them by name. Use them for a table of items,
# reference points, `given` records or an objective's module. Write their text here, or give this flag to the install
# and every upgrade:
#   --set-file 'files.items\.csv=./items.csv'
# Helm keeps two compressed copies of them in a Secret, which can hold 1 MiB. Mount larger files under /app with
# extraVolumes and extraVolumeMounts, and give their absolute path. A module in either place can import `streamcover`.
files: {}
# These are like `files`, but written in base64, for a file that is compressed or is not UTF-8.
# They survive --reuse-values, which such a file does not if it is given with --set-file.
binaryFiles: {}

# Each existingSecret names a Secret that already exists in the release's namespace.
# Restart the members after you rotate one.
secrets:
  # The credentials for config.kafka.sasl.mechanism. A username or clientId under config.kafka.sasl overrides the
  # Secret's. If neither has a username, as with Strimzi, the Secret's own name is used as the username.
  sasl:
    existingSecret: ""
    usernameKey: username
    passwordKey: password
    # These two keys are read when the mechanism is oauthbearer.
    clientIdKey: clientId
    clientSecretKey: clientSecret
  # The authority that signed the brokers' certificates. Giving it turns TLS on.
  ca:
    existingSecret: ""
    certKey: ca.crt
  # This client's certificate, for mutual TLS.
  clientCertificate:
    existingSecret: ""
    certKey: tls.crt
    privateKeyKey: tls.key
  # The username and password for config.schemaRegistry, or the client id and secret if it has `oauth`.
  schemaRegistry:
    existingSecret: ""
    usernameKey: username
    passwordKey: password
    clientIdKey: clientId
    clientSecretKey: clientSecret

# The live page and /solutions show the ids of elements, so they are off by default.
# To turn them on, name a Secret that holds a token of 16 characters or more. Clients must send that token.
page:
  enabled: false
  existingSecret: ""
  tokenKey: token

image:
  # No image is published: build the Dockerfile and push it to your registry.
  repository: streamcover
  # If this is empty, the chart's appVersion is used.
  tag: ""
  # If this is set, it is used in place of the tag.
  digest: ""
  pullPolicy: IfNotPresent
imagePullSecrets: []

nameOverride: ""
fullnameOverride: ""

# The number of members, unless an autoscaler is enabled.
# With Helm 4, a number that you set with `kubectl scale` stands until you change this one.
replicaCount: 2
# How long a new member must stay ready before an old one leaves.
minReadySeconds: 10

# A member does its work on one thread. The Jobs for `doctor` and `reset` get the same resources.
resources:
  requests:
    cpu: 250m
    memory: 512Mi
  limits:
    memory: 2Gi
# The percentage of the memory limit that becomes Node's heap. With 0, Node chooses the size.
# At least 256 MiB is left outside the heap, or half of the limit if that is less.
heapPercent: 75

# Keep this longer than config.service.shutdownTimeoutMs, which is 25 seconds by default.
terminationGracePeriodSeconds: 45

# Each probe's timing. The chart supplies the paths.
probes:
  startup: { periodSeconds: 2, timeoutSeconds: 2, failureThreshold: 60 }
  liveness: { periodSeconds: 10, timeoutSeconds: 5, failureThreshold: 6 }
  readiness: { periodSeconds: 5, timeoutSeconds: 5, failureThreshold: 3 }

podSecurityContext:
  runAsNonRoot: true
  runAsUser: 1000
  runAsGroup: 1000
  fsGroup: 1000
  seccompProfile:
    type: RuntimeDefault
securityContext:
  allowPrivilegeEscalation: false
  readOnlyRootFilesystem: true
  capabilities:
    drop: [ALL]

serviceAccount:
  create: true
  name: ""
  # For AWS IAM, put eks.amazonaws.com/role-arn here.
  annotations: {}

service:
  type: ClusterIP
  port: 9464
  annotations: {}

# `helm test` waits this long for the rollout to end and for the Service to answer.
test:
  waitSeconds: 120

podDisruptionBudget:
  enabled: true
  maxUnavailable: 1

networkPolicy:
  enabled: false
  # The peers that may reach the HTTP port, such as Prometheus. The pod of `helm test` always may.
  ingressFrom: []
  # The egress rules for Kafka, the registry and whatever issues their tokens. The chart adds a rule for DNS.
  # If this is empty, egress is not restricted.
  egress: []

# Enable at most one of hpa and keda. Members beyond the number of input partitions only stand by.
autoscaling:
  minReplicas: 2
  maxReplicas: 6
  # The input lag, in records, that one member is meant to carry.
  lagPerMember: 100000
  # Every change in the number of members causes a rebalance, so the default shrinks slowly.
  behavior:
    scaleDown:
      stabilizationWindowSeconds: 600
  # The HPA needs a metrics adapter that serves streamcover_input_lag_records, summed for each pod.
  hpa:
    enabled: false
    # If you list metrics here, they are used in place of the lag.
    metrics: []
  # KEDA asks the brokers for the lag, with the credentials under `secrets`. It connects from its own namespace, so
  # give the brokers' names with their namespace. The chart looks in the Secret to see whether it has a username. If it
  # has none and Helm cannot read it, as under `helm template`, set config.kafka.sasl.username.
  keda:
    enabled: false
    # These entries are added to the metadata of KEDA's Kafka trigger.
    metadata: {}
    # With AWS IAM, KEDA takes the role of the members' service account.
    podIdentity: { provider: aws, identityOwner: workload }

# These two need the Prometheus Operator. Set additionalLabels to what your Prometheus selects.
serviceMonitor:
  enabled: false
  additionalLabels: {}
  interval: 15s
  # If these change `job` or `namespace`, set prometheusRule.selector to match.
  relabelings: []
  metricRelabelings: []
prometheusRule:
  enabled: false
  additionalLabels: {}
  # The labels that pick this release's series. If this is empty, those that the ServiceMonitor gives are used.
  selector: ""

# A ConfigMap for Grafana's dashboard sidecar. One dashboard serves every release, so enable it in one.
dashboard:
  enabled: false
  # If this is empty, the release's namespace is used.
  namespace: ""
  labels:
    grafana_dashboard: "1"
  annotations: {}

extraEnv: []
extraEnvFrom: []
extraVolumes: []
extraVolumeMounts: []
initContainers: []
podAnnotations: {}
podLabels: {}
nodeSelector: {}
tolerations: []
affinity: {}
# If this is empty, members are spread over nodes where possible.
# A constraint with no labelSelector gets one that selects the members.
topologySpreadConstraints: []
priorityClassName: ""
