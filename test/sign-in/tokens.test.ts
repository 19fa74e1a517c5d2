import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { mskRegion } from '../../src/sign-in/aws-iam.js';
import { TokenError, Tokens } from '../../src/sign-in/tokens.js';

const MINUTE = 60_000;

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function tenMinuteTokens() {
  const issuer = {
    name: 'the issuer',
    issued: 0,
    state: 'up',
    async issue() {
      if (issuer.state === 'silent') await new Promise(() => {});
      if (issuer.state === 'down') throw new TokenError('it is down', false);
      return { value: `token ${++issuer.issued}`, lifetimeMs: 10 * MINUTE };
    },
  };
  const tokens = new Tokens(issuer, 1000);
  return { issuer, tokens, value: async () => (await tokens.get()).value };
}

it('shares one token, renews it unasked before it ends, and stops when closed', async () => {
  const { issuer, tokens, value } = tenMinuteTokens();
  expect(await Promise.all([value(), value()])).toEqual(['token 1', 'token 1']);
  await vi.advanceTimersByTimeAsync(6 * MINUTE);
  expect(await value()).toBe('token 1');
  await vi.advanceTimersByTimeAsync(2 * MINUTE);
  expect(issuer.issued).toBe(2);
  tokens.close();
  expect(vi.getTimerCount()).toBe(0);
});

it('rides out an outage while the token lasts, and never gives one that has ended', async () => {
  const { issuer, value } = tenMinuteTokens();
  await value();
  issuer.state = 'down';
  await vi.advanceTimersByTimeAsync(9 * MINUTE);
  expect(await value()).toBe('token 1');
  issuer.state = 'up';
  await vi.advanceTimersByTimeAsync(MINUTE / 2);
  expect(await value()).toBe('token 2');

  issuer.state = 'down';
  await vi.advanceTimersByTimeAsync(10 * MINUTE);
  await expect(value()).rejects.toThrow('it is down');
});

it('gives up on a silent issuer', async () => {
  const { issuer, value } = tenMinuteTokens();
  issuer.state = 'silent';
  const failure = expect(value()).rejects.toThrow('no token came from the issuer within 1000 ms');
  await Promise.all([failure, vi.advanceTimersByTimeAsync(1000)]);
});

it('holds out hope after the refusal of an old token, but not of a new one', async () => {
  const { tokens } = tenMinuteTokens();
  const old = await tokens.get();
  await vi.advanceTimersByTimeAsync(MINUTE);
  expect(tokens.discard(old)).toBe(true);
  expect(tokens.discard(await tokens.get())).toBe(false);
});

it("takes MSK's region from the brokers' names before the environment", () => {
  const env = { AWS_REGION: 'eu-west-1' };
  expect(mskRegion(['b-1.depots.abc123.c2.kafka.us-east-2.amazonaws.com:9098'], env)).toBe('us-east-2');
  expect(mskRegion(['boot-abc.c1.kafka-serverless.ap-south-1.amazonaws.com:9098'], env)).toBe('ap-south-1');
  expect(mskRegion(['localhost:9098'], env)).toBe('eu-west-1');
  expect(() => mskRegion(['localhost:9098'], {})).toThrow('set kafka.sasl.region');
});
