# The service's configuration file, key for key. docs/configuration.md lists the keys.
# It goes into a ConfigMap, so passwords are refused here: see `secrets`. Quote ids, and names such as "y" or "no".
config:
  # The release's name when empty. It names the topics and consumer groups, so it must be unique on the Kafka cluster.
  applicationId: ""
  kafka:
    brokers: ["kafka:9092"]
  input:
    topic: elements
  # When empty, an example: { objective: coverage, target: 1000 }.
  problem: {}
  http:
    host: 0.0.0.0
    port: 9464

# Files placed beside the configuration, which names them by file name: an item table, reference points or an
# objective's module. Write their text here, or give this flag to the install and to every upgrade:
#   --set-file 'files.items\.csv=./items.csv'
# Helm stores them twice in a Secret of 1 MiB, compressed. Mount larger files under /app with extraVolumes and
# extraVolumeMounts, and give their absolute path. A module in either can import `streamcover`.
files: {}
# The same in base64, for a file that is compressed or not UTF-8. Unlike --set-file, it survives --reuse-values.
binaryFiles: {}

# Each names a Secret that exists already in the release's namespace. Restart the members after you rotate one.
secrets:
  # Goes with config.kafka.sasl.mechanism. A username or clientId under config.kafka.sasl comes before the Secret's.
  # Where neither has a username, as with Strimzi, it is the Secret's name.
  sasl:
    existingSecret: ""
    usernameKey: username
    passwordKey: password
    # For oauthbearer.
    clientIdKey: clientId
    clientSecretKey: clientSecret
  # The authority that signed the brokers' certificates. It turns TLS on.
  ca:
    existingSecret: ""
    certKey: ca.crt
  # This client's certificate, for mutual TLS.
  clientCertificate:
    existingSecret: ""
    certKey: tls.crt
    privateKeyKey: tls.key
  # Basic authentication for config.schemaRegistry, or the client of its `oauth`.
  schemaRegistry:
    existingSecret: ""
    usernameKey: username
    passwordKey: password
    clientIdKey: clientId
    clientSecretKey: clientSecret

# The live page and /solutions show the ids of elements, so they are off, or behind a token of 16 characters or more.
page:
  enabled: false
  existingSecret: ""
  tokenKey: token

image:
  # No image is published: build the Dockerfile and push it to your registry.
  repository: streamcover
  # The chart's appVersion when empty.
  tag: ""
  # Replaces the tag.
  digest: ""
  pullPolicy: IfNotPresent
imagePullSecrets: []

nameOverride: ""
fullnameOverride: ""

# Not used under an autoscaler. With Helm 4, a number set by `kubectl scale` stands until this one changes.
replicaCount: 2
# How long a new member must stay ready before an old one leaves.
minReadySeconds: 10

# A member is one thread. The Jobs get the same.
resources:
  requests:
    cpu: 250m
    memory: 512Mi
  limits:
    memory: 2Gi
# The share of the memory limit that is Node's heap, but 256 MiB or half is always left over. 0 leaves it to Node.
heapPercent: 75

# Keep it above the service's own deadline for stopping.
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
  # Such as eks.amazonaws.com/role-arn, for AWS IAM.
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
  # Egress rules for Kafka, the registry and whatever issues their tokens; DNS is added. When empty, egress is not restricted.
  egress: []

# Enable at most one of hpa and keda. Members beyond the number of input partitions only stand by.
autoscaling:
  minReplicas: 2
  maxReplicas: 6
  # The input lag, in records, that one member is meant to carry.
  lagPerMember: 100000
  # Every change of size is a rebalance, so shrink slowly.
  behavior:
    scaleDown:
      stabilizationWindowSeconds: 600
  # Needs an adapter that serves streamcover_input_lag_records as a metric of pods, summed for each pod.
  hpa:
    enabled: false
    # Replaces the lag metric.
    metrics: []
  # KEDA asks the brokers for the lag, with the credentials under `secrets`. It connects from its own namespace, so
  # qualify the brokers' names. Where Helm cannot read a Secret that has no username, set config.kafka.sasl.username.
  keda:
    enabled: false
    # Added to the Kafka trigger's metadata.
    metadata: {}
    # For AWS IAM: KEDA takes the role of the members' service account.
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
  # The labels that pick this release's series. When empty, those that the ServiceMonitor gives them.
  selector: ""

# A ConfigMap for Grafana's dashboard sidecar. One dashboard serves every release, so enable it in one.
dashboard:
  enabled: false
  # The release's namespace when empty.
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
# When empty, members are spread over nodes where possible. A constraint with no labelSelector gets the members'.
topologySpreadConstraints: []
priorityClassName: ""
