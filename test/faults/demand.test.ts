// A demand that changes, on a real broker.
import { SchemaRegistry, SchemaType } from '@kafkajs/confluent-schema-registry';
import { expect, inject } from 'vitest';
import { Engine } from '../../src/core/engine.js';
import { createRandom, randomBelow } from '../../src/core/search/random.js';
import { radius } from '../../src/objectives/radius.js';
import { partitionOf } from '../../src/service/topics/partitioner.js';
import { buildCommit, commandOf } from '../compatibility/release/build.js';
import { readDeadLetters, readTopic } from '../support/checker.js';
import type { TopicRecord } from '../support/checker-topics.js';
import { debeziumTable } from '../support/debezium.js';
import { EAGER_CLEANING } from '../support/service-outsider.js';
import { type Application, it, type Member, messageOf, waitFor } from '../support/service.js';

async function withDemandTopic(app: Application, config: Record<string, string>, demand = {}) {
  await app.configure({ demand: { topic: `${app.id}-demand`, ...demand } });
  await app.log.createTopic({ name: app.topics.demand!, partitions: 2, config });
  return app.topics.demand!;
}

/** Writes customers, and remembers every record, since compaction will not. */
class Customers {
  readonly written: TopicRecord[] = [];
  readonly current = new Map<string, { id: string; point: number[] }>();
  private readonly ends = [0, 0];

  constructor(private readonly app: Application) {}

  async write(changes: (readonly [id: string, point: number[] | null])[]) {
    const messages = changes.map(([id, point]) => ({ ...messageOf(point && { point }), key: Buffer.from(id) }));
    await this.app.sendKeyed(messages, this.app.topics.demand);
    for (const message of messages) {
      const partition = partitionOf(message.key, 2);
      this.written.push({ ...message, headers: [], partition, offset: this.ends[partition]!++, timestamp: Date.now() });
    }
    for (const [id, point] of changes) void (point ? this.current.set(id, { id, point }) : this.current.delete(id));
  }
}

it.concurrent(
  'is followed through kills, freezes and compaction, to what a fresh solve gives',
  async ({ createApp }) => {
    const random = createRandom(1);
    const point = () => [100 * random(), 100 * random()];
    const problem = { objective: 'radius', within: 18, target: '90%', prove: true, effort: 0.02 };
    const app = await createApp({ input: { mode: 'table' } }, { partitions: 2 });
    const topic = await withDemandTopic(app, EAGER_CLEANING);
    await app.configure({ problem });
    const sites = Array.from({ length: 120 }, (_, id) => ({
      id: `s${id}`,
      weight: 1 + randomBelow(random, 99),
      point: point(),
    }));
    await app.sendRows(sites.map((site) => [site.id, site]));
    const customers = new Customers(app);
    await customers.write(Array.from({ length: 150 }, (_, id) => [`c${id}`, point()]));
    const change = () =>
      customers.write(
        Array.from({ length: 4 }, () => [`c${randomBelow(random, 200)}`, random() < 0.25 ? null : point()]),
      );
    const solves = async (member: Member) => (await member.samples('streamcover_candidates_lag_records')).length > 0;
    const sequence = async () => (await app.solution()).sequence;
    async function changeUntilPublished() {
      const before = await sequence();
      await app.until('more solutions', async () => (await change(), (await sequence()) >= before + 3));
    }

    const first = await app.start();
    await app.recovered();
    const second = await app.start();
    await changeUntilPublished();
    const owner = await app.until('one solves', async () =>
      (await solves(first)) ? first : (await solves(second)) && second,
    );
    owner.freeze();
    await changeUntilPublished();
    owner.thaw();
    await changeUntilPublished();
    await Promise.all([first.kill(), second.kill()]);

    await customers.write([['gone', point()]]);
    const third = await app.start();
    await app.until('it is saved', async () =>
      (await readTopic(app.log, app.topics.changelog)).some(({ key }) => `${key}` === '["demand","gone"]'),
    );
    await third.kill();
    await customers.write([['gone', null]]);
    // The cleaner looks only at closed segments, and only a write closes one.
    await waitFor('no record of it is left', async () => {
      await change();
      return (await readTopic(app.log, topic)).every(({ key }) => String(key) !== 'gone');
    });
    await app.start();
    await app.solution(({ stable, total, gap }) => stable! && total === customers.current.size && gap !== null);

    const history = async (name: string) => (name === topic ? customers.written : readTopic(app.log, name));
    const last = (await app.verifyChanges({ history })).solutions.get('default')!;
    const objective = radius({ references: [...customers.current.values()], within: problem.within });
    const fresh = new Engine({ objective, target: '90%', shareOf: 'all', effort: 0.1 });
    for (const site of sites) fresh.offer(site);
    const { weight } = fresh.finish();
    expect(last).toMatchObject({ status: 'met', settled: true });
    expect(last.weight).toBeLessThanOrEqual(1.03 * weight);
    expect(last.lowerBound).toBeLessThanOrEqual(Math.min(weight, last.weight));
  },
);

it.concurrent('comes from Debezium in Avro, through an update, a delete and a truncate', async ({ createApp }) => {
  const host = inject('registryUrl');
  const app = await createApp({ problem: { objective: 'coverage', target: '100%' }, schemaRegistry: { url: host } });
  const topic = await withDemandTopic(app, { 'retention.ms': '-1' }, { fields: { value: 'weight' } });
  const registry = new SchemaRegistry({ host });
  const register = async (schema, part) =>
    (
      await registry.register(
        { type: SchemaType.AVRO, schema: JSON.stringify(schema) },
        { subject: `${topic}-${part}` },
      )
    ).id;
  const table = await debeziumTable({ converter: 'avro', register });
  const row = (id: string, weight: number) => ({ id, weight, items: [] });
  const expectAfter = async (messages, total: number, elements: string[]) => {
    await app.sendKeyed(messages, topic);
    await app.solution((last) => last.settled && last.total === total && `${last.elements}` === `${elements}`);
  };
  await app.send([...'abc'].map((item) => ({ id: `for-${item}`, items: [item] })));
  await app.start();
  await expectAfter([table.snapshot(row('a', 1.5)), table.snapshot(row('b', 2)), table.heartbeat()], 3.5, [
    'for-a',
    'for-b',
  ]);
  await expectAfter([table.update(row('a', 4)), table.delete(row('b', 2)), table.tombstone(row('b', 2))], 4, ['for-a']);
  await expectAfter([table.truncate()], 0, []);
  await expectAfter([table.create(row('c', 1))], 1, ['for-c']);
  expect(await readDeadLetters(app.log, app.topics.dlq)).toEqual([]);
});

it.concurrent(
  "takes over the release's state, in another order of rows and then with another file",
  async ({ createApp }) => {
    const released = { main: commandOf(await buildCommit('8c16965')) };
    const app = await createApp();
    const useFile = (name: string, xs: number[], revision?: number) => {
      const references = app.file(name, `x,y\n${xs.map((x) => `${x},1\n`).join('')}`);
      return app.configure({ problem: { objective: 'radius', references, within: 2, target: 2, effort: 0, revision } });
    };
    await useFile('first.csv', [0, 10]);
    await app.send([0, 10, 20].map((x) => ({ id: `at-${x}`, weight: 1 + x, point: [x, 0] })));
    const old = await app.start(released);
    await app.solution(({ weight }) => weight === 12);
    await old.stop();

    // Only a member with the release's own file can tell what its rows are.
    const first = await app.start();
    await app.drained();
    await app.until('it has saved that', async () =>
      (await readTopic(app.log, app.topics.changelog)).some(({ headers }) =>
        headers.some(({ value }) => `${value}`.includes('"rows"')),
      ),
    );
    await first.stop();
    await useFile('reordered.csv', [10, 0]);
    const elder = await app.start();
    const problems = [await app.problem()];

    await useFile('second.csv', [20, 0], 1);
    const successor = await app.start();
    await app.solution(({ settled, weight }) => settled && weight === 22);
    await successor.stop();
    await app.send([{ id: 'cheap', weight: 2, point: [20, 0] }]);
    const { solutions } = await app.verifyChanges({ problems: [...problems, await app.problem()] });
    expect(solutions.get('default')).toMatchObject({ elements: ['at-0', 'cheap'], value: 2 });
    expect(elder.stderr).toContain('the state is at revision 1');
    expect((await (await app.spawn(released)).exited).stderr).toContain('needs a later release');
  },
);
