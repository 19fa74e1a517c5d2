import { z } from 'zod';

const { strictObject, looseObject } = z;
const text = z.string();
const name = z.string().min(1);
const enabled = z.boolean();
const port = z.int().min(1).max(65_535);
const positive = z
  .int()
  .min(1)
  .max(2 ** 31 - 1);
const fileName = text.regex(/^[\w.-]+$/);
const labels = z.record(text, text);
/** A piece of a Kubernetes object, which the API server checks. */
const piece = looseObject({});
const pieces = z.array(piece);

const credentials = strictObject({
  existingSecret: text,
  usernameKey: name,
  passwordKey: name,
  clientIdKey: name.optional(),
  clientSecretKey: name.optional(),
});

/**
 * The chart's values. The service checks `config` when it starts, so this has only the keys that templates read.
 * A key that is newer than the first release must be optional, since `--reuse-values` brings no new defaults.
 */
const values = strictObject({
  config: looseObject({
    applicationId: text.optional(),
    kafka: looseObject({ brokers: z.array(name).min(1) }),
    input: looseObject({ topic: name }),
    problem: piece.optional(),
    demand: looseObject({ topic: name }).nullish(),
    topics: looseObject({ chosen: name.nullish(), assignments: name.nullish() }).nullish(),
    http: looseObject({ host: name, port }),
  }),
  files: z.record(fileName, text),
  binaryFiles: z.record(fileName, text.regex(/^[A-Za-z0-9+/\s]*[=\s]*$/)).optional(),
  secrets: strictObject({
    sasl: credentials,
    ca: strictObject({ existingSecret: text, certKey: name }),
    clientCertificate: strictObject({ existingSecret: text, certKey: name, privateKeyKey: name }),
    schemaRegistry: credentials,
  }),
  page: strictObject({ enabled, existingSecret: text, tokenKey: name }),
  image: strictObject({
    repository: name,
    tag: text,
    digest: text.regex(/^(sha256:[0-9a-f]{64})?$/),
    pullPolicy: z.enum(['Always', 'IfNotPresent', 'Never']),
  }),
  imagePullSecrets: z.array(strictObject({ name })),
  nameOverride: text,
  fullnameOverride: text,
  replicaCount: positive.or(z.literal(0)),
  minReadySeconds: positive.or(z.literal(0)).optional(),
  resources: piece.optional(),
  heapPercent: z.int().min(0).max(100).optional(),
  terminationGracePeriodSeconds: positive,
  probes: strictObject({ startup: piece, liveness: piece, readiness: piece }),
  podSecurityContext: piece.optional(),
  securityContext: piece.optional(),
  serviceAccount: strictObject({ create: enabled, name: text, annotations: labels }),
  service: strictObject({ type: z.enum(['ClusterIP', 'NodePort', 'LoadBalancer']), port, annotations: labels }),
  test: strictObject({ waitSeconds: positive }).optional(),
  podDisruptionBudget: strictObject({ enabled, maxUnavailable: positive.or(text.regex(/^\d+%$/)) }),
  networkPolicy: strictObject({ enabled, ingressFrom: pieces, egress: pieces }),
  autoscaling: strictObject({
    minReplicas: positive,
    maxReplicas: positive,
    lagPerMember: positive,
    behavior: piece.optional(),
    hpa: strictObject({ enabled, metrics: pieces }),
    keda: strictObject({ enabled, metadata: labels, podIdentity: piece.optional() }),
  }),
  serviceMonitor: strictObject({
    enabled,
    additionalLabels: labels,
    interval: text.regex(/^\d+(ms|s|m|h)$/),
    relabelings: pieces.optional(),
    metricRelabelings: pieces.optional(),
  }),
  prometheusRule: strictObject({ enabled, additionalLabels: labels, selector: text }),
  dashboard: strictObject({ enabled, namespace: text, labels, annotations: labels }),
  extraEnv: z.array(looseObject({ name })),
  extraEnvFrom: pieces,
  extraVolumes: z.array(looseObject({ name })),
  extraVolumeMounts: z.array(looseObject({ name, mountPath: name })),
  initContainers: z.array(looseObject({ name })),
  podAnnotations: labels,
  podLabels: labels,
  nodeSelector: labels,
  tolerations: pieces,
  affinity: piece,
  topologySpreadConstraints: pieces,
  priorityClassName: text,
  // Helm passes these two to a chart that is another's dependency.
  global: piece.optional(),
  enabled: enabled.optional(),
});

export const buildValuesSchema = (): object => z.toJSONSchema(values, { target: 'draft-7' });
