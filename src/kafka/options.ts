import { z } from 'zod';
import { checkOAuth, checkOneSource, isGiven, oauthKeys, optionalText as text } from '../sign-in/options.js';

const MIB = 1024 * 1024;
const BROKER_ADDRESS = /^(\[[0-9a-fA-F:.]+\]|[^\s:/,[\]]+):(\d{1,5})$/;

const broker = z
  .string()
  .regex(BROKER_ADDRESS, { error: 'expected host:port, such as localhost:9092', abort: true })
  .refine((address) => {
    const port = Number(address.slice(address.lastIndexOf(':') + 1));
    return port >= 1 && port <= 65535;
  }, 'expected a port from 1 to 65535');

const milliseconds = (least: number, byDefault: number, description: string) =>
  z.int().min(least).max(3_600_000).default(byDefault).describe(description);

const tlsOptions = z
  .strictObject({
    enabled: z.boolean().default(true).describe('Set to false to keep this section and connect without TLS.'),
    ca: text("PEM certificates of the authorities to trust, in place of Node's own list."),
    caFile: text('A file that holds `ca`.'),
    cert: text("This client's PEM certificate chain, for mutual TLS."),
    certFile: text('A file that holds `cert`.'),
    key: text("This client's PEM private key, for mutual TLS."),
    keyFile: text('A file that holds `key`.'),
    keyPassword: text('The password of an encrypted key.'),
    keyPasswordFile: text('A file that holds `keyPassword`.'),
    serverName: text("The name to expect in the brokers' certificates, if it is not their address."),
  })
  .superRefine((tls, context) => {
    checkOneSource(['ca', 'cert', 'key', 'keyPassword'], tls, context);
    const hasCert = isGiven(tls, 'cert');
    if (hasCert !== isGiven(tls, 'key')) {
      const path = [hasCert ? 'keyFile' : 'certFile'];
      context.addIssue({ code: 'custom', path, message: 'mutual TLS needs both a certificate and its key' });
    }
  });

const passwordKeys = {
  username: text('The user to sign in as.'),
  usernameFile: text('A file that holds `username`.'),
  password: text("The user's password. Prefer `passwordFile` or the environment."),
  passwordFile: text('A file that holds `password`.'),
};

const iamKeys = {
  region: text("The cluster's AWS region. By default it comes from the brokers' names, or AWS_REGION."),
};

const KEYS_OF_MECHANISM = {
  plain: passwordKeys,
  'scram-sha-256': passwordKeys,
  'scram-sha-512': passwordKeys,
  oauthbearer: oauthKeys,
  'aws-msk-iam': iamKeys,
};

const saslOptions = z
  .strictObject({
    mechanism: z
      .enum(Object.keys(KEYS_OF_MECHANISM) as (keyof typeof KEYS_OF_MECHANISM)[])
      .describe('The SASL mechanism.'),
    ...passwordKeys,
    ...oauthKeys,
    ...iamKeys,
  })
  .superRefine(({ mechanism, ...sasl }, context) => {
    const refuse = (key: string, message: string): void => context.addIssue({ code: 'custom', path: [key], message });
    const keys = KEYS_OF_MECHANISM[mechanism];
    for (const key of Object.keys(sasl)) if (!(key in keys)) refuse(key, `is not used by the mechanism ${mechanism}`);
    if (keys === oauthKeys) checkOAuth(sasl, context);
    if (keys !== passwordKeys) return;
    checkOneSource(['username', 'password'], sasl, context);
    for (const name of ['username', 'password']) {
      if (!isGiven(sasl, name)) refuse(name, `SASL needs ${name} or ${name}File`);
    }
  });

/** The `kafka` section of the configuration. */
export const kafkaOptions = z
  .strictObject({
    brokers: z.array(broker).min(1).describe('The bootstrap brokers, each as host:port.'),
    clientId: z
      .string()
      .min(1)
      .max(200)
      .default('streamcover')
      .describe("The client's name in brokers' logs and quotas."),
    tls: tlsOptions.optional().describe("Connect over TLS. `{ enabled: true }` alone trusts Node's own authorities."),
    sasl: saslOptions.optional().describe('Sign in with a password, OAuth or AWS IAM.'),
    compression: z
      .enum(['none', 'gzip', 'snappy', 'zstd'])
      .default('none')
      .describe(
        "How the records that streamcover writes are compressed. A broker's quota counts the compressed bytes.",
      ),
    connectionTimeoutMs: milliseconds(100, 10_000, 'How long connecting to a broker and signing in may take.'),
    requestTimeoutMs: milliseconds(500, 30_000, 'How long a broker may take to answer.'),
    sessionTimeoutMs: milliseconds(1000, 10_000, 'How long a member that sends no heartbeats keeps its partitions.'),
    heartbeatIntervalMs: z
      .int()
      .min(50)
      .optional()
      .describe('The time between heartbeats. By default it is a third of the session timeout, and at most a second.'),
    rebalanceTimeoutMs: milliseconds(1000, 60_000, 'How long a rebalance waits for a member to hand over its work.'),
    transactionTimeoutMs: milliseconds(1000, 60_000, 'How long a transaction may stay open before it is aborted.'),
    maxUnpackedBatchBytes: z
      .int()
      .min(1024)
      .max(1024 * MIB)
      .default(128 * MIB)
      .describe('The most bytes that one compressed record batch may unpack to. A larger batch becomes a dead letter.'),
  })
  .refine((kafka) => (kafka.heartbeatIntervalMs ?? 0) * 2 <= kafka.sessionTimeoutMs, {
    path: ['heartbeatIntervalMs'],
    error: 'must be at most half of sessionTimeoutMs',
  });

export type KafkaOptions = z.output<typeof kafkaOptions>;
