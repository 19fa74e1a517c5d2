// A topic that represents itself, on a real broker.
import { readFileSync } from 'node:fs';
import kafkajs from 'kafkajs';
import { expect } from 'vitest';
import { type Dot, dots, servedShare } from '../support/sample-truth.js';
import { it } from '../support/service.js';

const WITHIN = 0.2;
const problem = { objective: 'radius', within: WITHIN, target: '70%', sampleSize: 600, effort: 0.01 };
const square = (count: number, options = {}) => dots(count, { dimensions: 2, ...options });
const rowsOf = (some: Dot[]) => some.map(({ id, point }) => [id, { point }] as const);

/** About 180 elements are held back, so the estimate's standard error is under 0.04. */
function expectTrue(all: Dot[], { status, elements, estimate }: { status: string; elements: string[]; estimate }) {
  expect([status, estimate >= 0.7]).toEqual(['met', true]);
  expect(Math.abs(servedShare(all, elements, WITHIN) - estimate)).toBeLessThan(0.12);
}

it.concurrent('keeps its share of a table through a takeover, a restart and deletes', async ({ createApp }) => {
  const app = await createApp({ problem, input: { mode: 'table' } }, { partitions: 2 });
  const [near, far] = [square(2000), square(2000, { seed: 2, prefix: 'far', from: 2 })];
  await app.sendRows(rowsOf(near));
  const first = await app.start();
  expectTrue(near, await app.stable());

  const second = await app.start();
  await app.sendRows(rowsOf(far));
  await first.kill();
  expectTrue([...near, ...far], await app.stable());

  const left = far.slice(0, 1000);
  await app.sendRows([...near, ...far.slice(1000)].map(({ id }) => [id, null]));
  await second.kill();
  await app.start();
  const refilled = await app.stable();
  expectTrue(left, refilled);
  expect(refilled.total).toBeGreaterThan(300);

  const path = app.file('assigned.csv', '');
  const { code, stdout, stderr } = await app.run('solution', '--assign', path);
  expect([code, `${stdout}${stderr}`]).toEqual([0, expect.stringContaining('The references are a sample of')]);
  expect(readFileSync(path, 'utf8').trim().split('\n')).toHaveLength(1 + refilled.total!);
});

it.concurrent('follows a window as it drifts', async ({ createApp }) => {
  const app = await createApp({ problem, input: { window: '1h' } }, { partitions: 2 });
  const kafka = new kafkajs.Kafka({ brokers: app.brokers, logLevel: kafkajs.logLevel.NOTHING });
  const producer = kafka.producer({ createPartitioner: kafkajs.Partitioners.DefaultPartitioner });
  const member = await app.start();
  const fresh = square(1000, { seed: 2, prefix: 'new', from: 2 });
  await producer.connect();
  const timestamp = String(Date.now() - 3_600_000 + 8000);
  const messages = square(3000).map((dot) => ({ value: JSON.stringify(dot), timestamp }));
  await producer.send({ topic: app.topics.input, messages });
  await producer.disconnect();
  await app.send(fresh);
  await app.stable();
  // Only a refill brings the references back from a quarter of their number.
  const last = await app.solution(({ stable, settled, elements, total }) => {
    return stable! && settled && total! > 300 && elements.every((id) => id.startsWith('new'));
  });
  expectTrue(fresh, last);
  const served = await member.until('it serves that solution, or a later one', async () =>
    (await member.json('/solutions')).find(({ sequence }) => sequence >= last.sequence),
  );
  expect(served.estimate).toBe((await app.firstSolution(({ sequence }) => sequence === served.sequence)).estimate);
});
