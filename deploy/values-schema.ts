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
const labels = z.record(text, text);
/** A piece of a Kubernetes object, which the API server checks. */
const piece = looseObject({});
const pieces = z.array(piece);

const credentials = strictObject({ existingSecret: text, usernameKey: name, passwordKey: name });

/** The chart's values. The service checks `config` when it starts, so this has only the keys that templates read. */
const values = strictObject({
  config: looseObject({
    applicationId: text.optional(),
    kafka: looseObject({ brokers: z.array(name).min(1) }),
    input: looseObject({ topic: name }),
    problem: piece.optional(),
    http: looseObject({ host: name, port }),
  }),
  files: z.record(text.regex(/^[\w.-]+$/), text),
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
  resources: piece.optional(),
  terminationGracePeriodSeconds: positive,
  probes: strictObject({ startup: piece, liveness: piece, readiness: piece }),
  podSecurityContext: piece.optional(),
  securityContext: piece.optional(),
  serviceAccount: strictObject({ create: enabled, name: text, annotations: labels }),
  service: strictObject({ type: z.enum(['ClusterIP', 'NodePort', 'LoadBalancer']), port, annotations: labels }),
  podDisruptionBudget: strictObject({ enabled, maxUnavailable: positive.or(text.regex(/^\d+%$/)) }),
  networkPolicy: strictObject({ enabled, ingressFrom: pieces, egress: pieces }),
  autoscaling: strictObject({
    minReplicas: positive,
    maxReplicas: positive,
    lagPerMember: positive,
    behavior: piece.optional(),
    hpa: strictObject({ enabled, metrics: pieces }),
    keda: strictObject({ enabled, metadata: labels }),
  }),
  serviceMonitor: strictObject({ enabled, additionalLabels: labels, interval: text.regex(/^\d+(ms|s|m|h)$/) }),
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
