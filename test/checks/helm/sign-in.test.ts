// Members and KEDA must reach Kafka in the same way. KEDA's names are those of its Kafka scaler's manual, for 2.17.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { memberOf, render, SECRETS } from './chart.js';
import { kedaOf } from './keda.js';

const TOKEN_URL = 'https://login.example/token';
const MSK = ['b-1.depots.abc123.c2.kafka.eu-west-1.amazonaws.com:9098'];

const withKeda = (kafka, others) =>
  render({ values: { config: { kafka }, autoscaling: { keda: { enabled: true } }, ...others } });
const saslFrom = (existingSecret) => ({ secrets: { sasl: { existingSecret } } });

test('secrets reach the members and KEDA by reference', async () => {
  const chart = await render({ files: ['secured'] });
  const { kafka, schemaRegistry, http } = (await memberOf(chart)).config;
  expect(kafka.sasl).toEqual({ mechanism: 'scram-sha-512', ...SECRETS['kafka-user'] });
  expect(schemaRegistry).toMatchObject(SECRETS['registry-user']);
  expect(http).toMatchObject(SECRETS['page-token']);
  const [ca, cert, key] = [kafka.tls.caFile, kafka.tls.certFile, kafka.tls.keyFile].map((path) => readFileSync(path, 'utf8'));
  expect([ca, cert, key]).toEqual(['the authority', 'the certificate', 'the key']);
  expect(kedaOf(chart)).toEqual({
    trigger: ['kafka-0.kafka:9093,kafka-1.kafka:9093', 'depots', 'sites', '2000000', 'earliest'],
    signIn: { sasl: 'scram_sha512', tls: 'enable', ...SECRETS['kafka-user'], ca, cert, key },
  });
});

test.each([
  [{}, {}, undefined, {}],
  [{ tls: true }, {}, true, { tls: 'enable' }],
  [{ tls: false }, {}, false, {}],
  [{ tls: {} }, {}, true, { tls: 'enable' }],
  [{ tls: { enabled: 'no', ca: 'unused' } }, {}, false, {}],
  [{ tls: { ca: 'in\nplace\n' } }, {}, true, { tls: 'enable', ca: 'in\nplace\n' }],
  [{ tls: { caFile: './ca.pem' } }, { files: { 'ca.pem': 'a file' } }, true, { tls: 'enable', ca: 'a file' }],
  [{}, { secrets: { ca: { existingSecret: 'kafka-ca' } } }, true, { tls: 'enable', ca: 'the authority' }],
])('with %j and %j, TLS is %s for both', async (kafka, others, isEnabled, signIn) => {
  const chart = await withKeda(kafka, others);
  expect((await memberOf(chart)).config.kafka.tls?.enabled).toBe(isEnabled);
  expect(kedaOf(chart).signIn).toEqual(signIn);
});

test('a mechanism may be written as Java writes it, and the user named in the values', async () => {
  const chart = await withKeda({ sasl: { mechanism: 'SCRAM_SHA_512', username: 'named' } }, saslFrom('kafka-user'));
  const user = { username: 'named', password: 'kafka-password' };
  expect((await memberOf(chart)).config.kafka.sasl).toEqual({ mechanism: 'scram-sha-512', ...user });
  expect(kedaOf(chart).signIn).toEqual({ sasl: 'scram_sha512', ...user });
});

test("a Secret of Strimzi's has the user's name as its own", async () => {
  const values = { config: { kafka: { sasl: { mechanism: 'scram-sha-512' } } }, ...saslFrom('strimzi-user') };
  const { sasl } = (await memberOf(await render({ values }))).config.kafka;
  expect(sasl).toMatchObject({ username: 'strimzi-user', password: 'strimzi-password' });
});

test('OAuth, for the brokers, the registry and KEDA', async () => {
  const chart = await render({ files: ['oauth'] });
  const { kafka, schemaRegistry } = (await memberOf(chart)).config;
  expect(kafka.sasl).toMatchObject({ mechanism: 'oauthbearer', tokenUrl: TOKEN_URL, ...SECRETS['oauth-client'] });
  expect(schemaRegistry.oauth).toMatchObject({ clientId: 'registry-client', clientSecret: 'client-secret' });
  expect(kedaOf(chart).signIn).toEqual({
    ...{ tls: 'enable', sasl: 'oauthbearer', username: 'depots-client', password: 'client-secret' },
    ...{ oauthTokenEndpointUri: TOKEN_URL, scopes: 'kafka,streams' },
    oauthExtensions: 'identityPoolId=pool-1,logicalCluster=lkc-1',
  });
});

test.each([
  [MSK, undefined, 'eu-west-1'],
  [['kafka.internal:9098'], 'us-east-2', 'us-east-2'],
])('AWS IAM with the brokers %j and the region %s', async (brokers, region, awsRegion) => {
  const chart = await withKeda({ brokers, tls: true, sasl: { mechanism: 'AWS_MSK_IAM', region } });
  expect((await memberOf(chart)).config.kafka.sasl.mechanism).toBe('aws-msk-iam');
  expect(kedaOf(chart).signIn).toEqual({
    ...{ tls: 'enable', sasl: 'oauthbearer', saslTokenProvider: 'aws_msk_iam', awsRegion },
    podIdentity: { provider: 'aws', identityOwner: 'workload' },
  });
});

test.each([
  [{ mechanism: 'gssapi' }, saslFrom('kafka-user'), 'KEDA has no SASL mode'],
  [{ mechanism: 'plain' }, {}, 'set secrets.sasl.existingSecret'],
  [{ mechanism: 'aws-msk-iam' }, {}, 'KEDA needs config.kafka.sasl.region'],
])('%j is refused for KEDA', async (sasl, others, reason) => {
  await expect(withKeda({ sasl }, others)).rejects.toThrow(reason);
});
