// What a broker of ours cannot check. The proxy plays the SASL server, and passes all else on.
import { createHash, createHmac } from 'node:crypto';
import { afterEach, beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { Encoder } from '../../../src/kafka/kafkajs.js';
import { AccessError, UnavailableError } from '../../../src/service/topics/log.js';
import { startTokenServer } from '../../support/token-server.js';
import { newTopic, openLog, readValues, recordsFor } from './helpers.js';
import { API, startProxy } from './proxy.js';

const SASL_AUTHENTICATION_FAILED = 58;

/** `judge` is given the pairs of an OAUTHBEARER message, and returns why it is refused, if it is. */
async function startSaslServer(judge: (pairs: Record<string, string>) => string | undefined) {
  const proxy = await startProxy();
  proxy.answer[API.saslHandshake] = () => new Encoder().writeInt16(0).writeInt32(1).writeString('OAUTHBEARER').buffer;
  proxy.answer[API.saslAuthenticate] = ({ body }) => {
    const pairs = /^n,,\cA(.*)\cA\cA$/.exec(body.toString('utf8', 4))![1].split('\x01');
    const refusal = judge(Object.fromEntries(pairs.map((pair) => pair.split(/=(.*)/))));
    const start = new Encoder().writeInt16(refusal ? SASL_AUTHENTICATION_FAILED : 0).writeString(refusal ?? null);
    return Buffer.concat([start.buffer, Buffer.alloc(4 + 8)]);
  };
  return proxy;
}

it('sends the extensions with the token, and hides a token that the broker echoes', async () => {
  const provider = await startTokenServer();
  onTestFinished(provider.close);
  const { brokers } = await startSaslServer((pairs) => (pairs.logicalCluster === 'lkc-1' ? undefined : pairs.auth));
  const open = (logicalCluster) =>
    openLog({ brokers, sasl: provider.settings({ mechanism: 'oauthbearer', extensions: { logicalCluster } }) });

  expect(await open('lkc-1').describeTopic('absent')).toBeUndefined();
  await expect(open('lkc-2').describeTopic('absent')).rejects.toThrow('refused the token (Bearer …); check scope');
});

describe('AWS IAM', () => {
  const SECRET_KEY = 'not-a-real-secret-key';
  const sasl = { mechanism: 'aws-msk-iam', region: 'eu-north-1' };

  beforeEach(() => {
    vi.stubEnv('AWS_EC2_METADATA_DISABLED', 'true');
    vi.stubEnv('AWS_PROFILE', undefined);
    vi.stubEnv('AWS_ACCESS_KEY_ID', 'NOTAREALKEY');
    vi.stubEnv('AWS_SECRET_ACCESS_KEY', SECRET_KEY);
    vi.stubEnv('AWS_SESSION_TOKEN', 'notarealsession');
  });
  afterEach(() => void vi.unstubAllEnvs());

  /** Works out Signature Version 4 for the presigned address that the token is. */
  function checkSignature({ auth }: Record<string, string>) {
    const { searchParams: query } = new URL(Buffer.from(auth.slice('Bearer '.length), 'base64url').toString());
    const sha256 = (text: string) => createHash('sha256').update(text).digest('hex');
    const signed = [...query].filter(([name]) => !['X-Amz-Signature', 'User-Agent'].includes(name));
    const pairs = signed.map((pair) => pair.map(encodeURIComponent).join('=')).sort();
    const request = `GET\n/\n${pairs.join('&')}\nhost:kafka.eu-north-1.amazonaws.com\n\nhost\n${sha256('')}`;
    const date = query.get('X-Amz-Date')!;
    const scope = [date.slice(0, 8), 'eu-north-1', 'kafka-cluster', 'aws4_request'];
    const signature = [...scope, `AWS4-HMAC-SHA256\n${date}\n${scope.join('/')}\n${sha256(request)}`].reduce(
      (key, part) => createHmac('sha256', key).update(part).digest(),
      Buffer.from(`AWS4${SECRET_KEY}`),
    );
    const isSigned = signature.toString('hex') === query.get('X-Amz-Signature');
    return isSigned && query.get('Action') === 'kafka-cluster:Connect' ? undefined : 'Access denied';
  }

  it('signs in with the credentials of the environment', async () => {
    const proxy = await startSaslServer(checkSignature);
    const log = openLog({ brokers: proxy.brokers, sasl });
    const topic = await newTopic(log);
    await log.append(recordsFor(topic, ['a']));
    expect(await readValues(log, topic)).toEqual(['a']);
    expect(proxy.requests).toContain(API.saslAuthenticate);
  });

  it('stops at a wrong key, and waits out a limit on connections', async () => {
    vi.stubEnv('AWS_SECRET_ACCESS_KEY', 'another-key');
    const describeAt = async (judge) => openLog({ brokers: (await startSaslServer(judge)).brokers, sasl }).offsets('t');
    const refusal = describeAt(checkSignature);
    await expect(refusal).rejects.toThrow(AccessError);
    await expect(refusal).rejects.toThrow(/Access denied.*kafka-cluster:Connect/);
    await expect(describeAt(() => '[1f0c]: Too many connects')).rejects.toThrow(UnavailableError);
  });
});
