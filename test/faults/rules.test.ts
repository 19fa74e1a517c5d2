// `where` and the rules, on a real broker.
import { SchemaRegistry } from '@kafkajs/confluent-schema-registry';
import { expect, inject } from 'vitest';
import { buildCommit, commandOf } from '../compatibility/release/build.js';
import { checkRules } from '../support/checker-rules.js';
import type { TopicSolution } from '../support/checker-topics.js';
import { readDeadLetters, readTopic } from '../support/checker.js';
import { type Application, it } from '../support/service.js';

const PLAIN = { objective: 'coverage', target: 3, effort: 0.01 };
const site = (weight: number, items: string, region: string, landlord: string, more = {}) => ({
  ...{ weight, items: [...items], region, landlord, status: 'open', score: 0 },
  ...more,
});
const SITES = Object.entries({
  closed: site(1, 'xy', 'north', 'ann', { status: 'closed' }),
  b: site(1, 'z', 'north', 'bo'),
  c: site(3, 'xy', 'north', 'bo'),
  d: site(7, 'xy', 'north', 'cy'),
  far: site(900, 'x', 'south', 'di'),
  unscored: site(50, 'x', 'north', 'ed', { score: -1 }),
});

/** Waits for a stable solution with just these elements. */
const answer = (app: Application, ids: string, holds: (one: TopicSolution) => boolean = () => true) =>
  app.solution(
    (one) => one.stable === true && one.status === 'met' && `${one.elements.toSorted()}` === ids && holds(one),
  );

it.concurrent('come under a revision on the state of the release, and hold through a kill', async ({ createApp }) => {
  const released = { main: commandOf(await buildCommit('8c16965')) };
  const app = await createApp({ problem: PLAIN, input: { mode: 'table' } }, { partitions: 2 });
  await app.sendRows(SITES);
  const old = await app.start(released);
  await app.recovered();
  await old.stop();

  const rules = { atLeast: { region: 1 }, atMost: { landlord: 1 }, bonus: { score: 0.5 } };
  const where = { status: ['open'] };
  await app.configure({ input: { where }, problem: { ...PLAIN, ...rules, revision: 1 } });
  const first = await app.start();
  await answer(app, 'b,d,far');
  const letters = async () => (await readDeadLetters(app.log, app.topics.dlq)).map(({ key }) => `${key}`);
  await app.until('the bad score is a dead letter', async () => (await letters()).includes('unscored'));

  await first.kill();
  await app.sendRows([
    ['far', null],
    ['isle', site(5000, 'x', 'west', 'fay')],
    ['d', site(7, 'xy', 'north', 'cy', { status: 'closed' })],
    ['closed', site(2, 'xy', 'north', 'ann')],
  ]);
  const second = await app.start();
  await answer(app, 'b,closed,isle', ({ settled }) => settled);
  await app.stable();
  await app.lastOf(second);
  const history = (topic: string) => readTopic(app.log, topic);
  await checkRules({ topics: app.topics, goals: [{ target: 3 }, { target: 3, ...rules, where }], history });

  await app.configure({ input: { where: undefined }, problem: PLAIN });
  const { code, stderr } = await (await app.spawn(released)).exited;
  expect({ code, stderr }).toEqual({ code: 1, stderr: expect.stringContaining('Upgrade this member') });
});

it.concurrent(
  'hold in each part of a demand that is filtered, with given records and in Avro',
  async ({ createApp }) => {
    const host = inject('registryUrl');
    const app = await createApp({ input: { mode: 'table' }, schemaRegistry: { url: host } });
    const problem = { ...PLAIN, target: '50%', given: app.file('had.jsonl', '{"id":"had","items":["v"]}\n') };
    await app.configure({ demand: { topic: `${app.id}-demand`, where: { active: [true] } }, problem });
    await app.log.createTopic({ name: app.topics.demand!, partitions: 2, config: {} });
    const zones = { v: 'town', w: 'town', x: 'town', y: 'town', z: 'hills', off: 'coast' };
    const customers = Object.entries(zones).map(([id, zone]) => [id, { zone, active: id !== 'off' }] as const);
    await app.sendRows(customers, app.topics.demand);
    await app.sendRows(Object.entries({ town: site(1, 'xy', 'north', 'ann'), hills: site(9, 'z', 'north', 'bo') }));
    const first = await app.start();
    await answer(app, 'town', ({ total }) => total === 5);
    await first.stop();

    await app.configure({ problem: { ...problem, targetPer: 'zone', revision: 1 } });
    await app.start();
    await answer(app, 'hills,town');
    const { value } = (await readTopic(app.log, app.topics.solutions)).at(-1)!;
    const { rules } = await new SchemaRegistry({ host }).decode(value!);
    expect(rules.map((part: object) => ({ ...part }))).toContainEqual(
      expect.objectContaining({ rule: 'targetPer', field: 'zone', value: 'hills', reached: 1, total: 1 }),
    );
  },
);
