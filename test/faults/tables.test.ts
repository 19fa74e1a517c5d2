import { SchemaRegistry, SchemaType } from '@kafkajs/confluent-schema-registry';
import { describe, expect, inject } from 'vitest';
import { createRandom, randomBelow } from '../../src/core/search/random.js';
import { readChangelog, readDeadLetters, readTopic } from '../support/checker.js';
import { debeziumTable } from '../support/debezium.js';
import { recompute, type Site, siteStream } from '../support/service-input.js';
import { addPartitions, expireRecords } from '../support/service-outsider.js';
import { Command, it, waitFor } from '../support/service.js';

const TABLE = { mode: 'table' };
const keyed = <Row extends { id: string }>(rows: readonly Row[]) => rows.map((row) => [row.id, row] as const);
const site = (id: string, weight: number, items: string) => ({ id, weight, items: [...items] });
/** `a` and `b` are the answer for a target of 3. Once that is known, `far` is turned down. */
const [A, B, FAR] = [site('a', 1.25, 'xy'), site('b', 1, 'z'), site('far', 900, 'xyz')];
const SMALL = { objective: 'coverage', target: 3, effort: 0 };

const chooses = (app, elements: string[], group?: string) =>
  app.solution((solution) => solution.settled && `${solution.elements.toSorted()}` === `${elements}`, group);

/** Deletes every fourth chosen row, and makes as many others twenty times as dear. */
function changesTo(chosen: readonly string[], table: Map<string, Site>) {
  const changes = chosen
    .filter((_, index) => index % 2 === 0)
    .map((id, index) => [id, index % 2 ? null : { ...table.get(id)!, weight: 20 * table.get(id)!.weight }] as const);
  for (const [id, row] of changes) void (row ? table.set(id, row) : table.delete(id));
  return changes;
}

it('a table of 10,000 rows loses half of its answer four times, while members are killed and frozen', async ({
  createApp,
}) => {
  const random = createRandom(13);
  const items = () => Array.from({ length: 10 + randomBelow(random, 20) }, () => `i${randomBelow(random, 1000)}`);
  const rows = Array.from({ length: 10_000 }, (_, at) => ({
    id: `s${at}`,
    weight: 1 + randomBelow(random, 100),
    items: items(),
  }));
  const table = new Map(keyed(rows));
  const kafka = { sessionTimeoutMs: 3000, heartbeatIntervalMs: 100 };
  const app = await createApp(
    { input: TABLE, problem: { objective: 'coverage', target: 1000 }, kafka },
    { partitions: 4 },
  );
  await app.sendRows(table);
  const members = await Promise.all([app.start(), app.start()]);
  const solves = async (member) => (await member.samples('streamcover_candidates_lag_records')).length > 0;
  await app.recovered();

  for (let round = 0; round < 4; round++) {
    const before = await app.solution();
    const changes = changesTo(before.elements, table);
    // The solver in the first two rounds, and then the member that only screens and reviews.
    const turn = (await solves(members[0])) === round < 2 ? 0 : 1;
    await app.sendRows(changes.slice(0, changes.length / 2));
    await app.solution(({ sequence }) => sequence > before.sequence);
    if (round % 2) members[turn].freeze();
    else await members[turn].kill();
    await app.sendRows(changes.slice(changes.length / 2));
    await app.drained();
    if (round % 2) members[turn].thaw();
    else members[turn] = await app.start();
    await app.recovered();
  }

  const isSearching = async () =>
    (await readChangelog(app.log, app.topics.changelog)).groups.get('default')!.header!.searching;
  await app.until('the search ends', async () => !(await isSearching()));
  const { solutions, history, reviewed } = await app.verifyChanges();
  const last = solutions.get('default')!;
  expect(last).toMatchObject({ status: 'met', ...recompute([...table.values()], last.elements) });
  expect(reviewed).toBeGreaterThan(0);
  expect(last.storedElements).toBeLessThanOrEqual(rows.length / 4);
  expect(history.get('default')!.every(({ added }) => added)).toBe(true);

  const file = app.file('table.jsonl', [...table.values()].map((row) => JSON.stringify(row)).join('\n'));
  const fresh = await new Command(['solve', file, '--objective', 'coverage', '--target', '1000', '--json']).exited;
  expect(last.weight).toBeLessThanOrEqual(1.03 * JSON.parse(fresh.stdout).weight);
});

describe.concurrent('a table', () => {
  const items = (random) => ({ items: Array.from({ length: 5 }, () => `i${randomBelow(random, 60)}`) });
  const edges = (random) => ({ edges: Array.from({ length: 3 }, () => `s${randomBelow(random, 200)}`) });
  const vector = (random) => ({ vector: Array.from({ length: 6 }, random) });

  it.for([
    ['a share', { objective: 'coverage', target: '90%' }, items],
    ['a budget', { objective: 'coverage', budget: 30, changeCost: 0.05 }, items],
    ['vectors', { objective: 'log-det', target: 2 }, vector],
    ['an objective that is not monotone', { objective: 'cut', target: 40, epsilon: 0.5 }, edges],
  ] as const)(
    'follows deletes, prices and moves between groups, with %s',
    async ([, problem, payload], { createApp }) => {
      const random = createRandom(1);
      const rows = Array.from({ length: 200 }, (_, at) => {
        return {
          id: `s${at}`,
          weight: 1 + randomBelow(random, 20),
          region: at % 2 ? 'north' : 'south',
          ...payload(random),
        };
      });
      const table = new Map(keyed(rows));
      const settings = { input: { ...TABLE, groupBy: 'region' }, topics: { partitions: 2 } };
      const app = await createApp({ ...settings, problem: { ...problem, effort: 0 } }, { partitions: 2 });
      await app.sendRows(table);
      await app.start();
      const before = await app.recovered();
      const [moved, ...others] = before.get('north')!.elements;
      await app.sendRows([[moved, { ...table.get(moved), weight: 0, region: 'south' }], ...changesTo(others, table)]);
      const { solutions } = await app.verifyChanges();
      expect([...solutions.values()].map(({ status }) => status)).toEqual(['met', 'met']);
      expect(solutions.get('north')!.elements).not.toContain(moved);
      const { groups } = await readChangelog(app.log, app.topics.changelog);
      expect(groups.get('south')!.elements.map(({ id }) => id)).toContain(moved);
    },
  );

  it('notices a delete whose tombstone was cleaned away while no member ran', async ({ createApp }) => {
    const app = await createApp({ input: TABLE, problem: SMALL }, { partitions: 0 });
    const eager = { 'segment.ms': '300', 'min.cleanable.dirty.ratio': '0.001', 'delete.retention.ms': '500' };
    await app.log.createTopic({
      name: app.topics.input,
      partitions: 1,
      config: { 'cleanup.policy': 'compact', ...eager },
    });
    await app.sendRows(keyed([A, B]));
    const member = await app.start();
    await chooses(app, ['a', 'b']);
    await member.stop();
    expect(member.logs().filter(({ level }) => level !== 'info')).toEqual([]);

    await app.sendRows([['b', null]]);
    // The cleaner looks only at closed segments, and only a write closes one.
    await waitFor('no record of b is left', async () => {
      await app.sendRows(keyed([FAR]));
      return (await readTopic(app.log, app.topics.input)).every(({ key }) => String(key) !== 'b');
    });
    await app.start();
    expect(await chooses(app, ['far'])).toMatchObject({ weight: 900 });
  });

  it('follows Debezium in Avro through an update, a delete and a truncate, as solve does', async ({ createApp }) => {
    const host = inject('registryUrl');
    const app = await createApp({ input: TABLE, problem: SMALL, schemaRegistry: { url: host } }, { partitions: 2 });
    const registry = new SchemaRegistry({ host });
    const register = async (schema, part) =>
      (
        await registry.register(
          { type: SchemaType.AVRO, schema: JSON.stringify(schema) },
          { subject: `${app.id}-${part}` },
        )
      ).id;
    const sites = await debeziumTable({ converter: 'avro', register });
    await app.sendKeyed([sites.snapshot(A), sites.snapshot(B), sites.heartbeat()]);
    await app.start();
    expect(await chooses(app, ['a', 'b'])).toMatchObject({ weight: 2.25 });
    await app.sendKeyed([sites.create(FAR), sites.update({ ...A, weight: 7.05 })]);
    await app.solution(({ weight, settled }) => settled && weight === 8.05);
    await app.sendKeyed([sites.delete(B), sites.tombstone(B)]);
    await chooses(app, ['far']);
    await app.sendKeyed([sites.truncate()]);
    await chooses(app, []);
    await app.sendKeyed([sites.create(site('new', 2000, 'xyz'))]);
    await chooses(app, ['new']);
    expect(await readDeadLetters(app.log, app.topics.dlq)).toEqual([]);
    expect(JSON.parse((await app.run('solve', '--json')).stdout)).toMatchObject({ elements: ['new'], weight: 2000 });
  });

  it('says when retention has taken rows, and stops when its topic gets more partitions', async ({ createApp }) => {
    const app = await createApp({ input: TABLE, problem: SMALL });
    await app.sendRows(keyed([A, B]));
    const member = await app.start();
    await chooses(app, ['a', 'b']);
    expect(member.stderr).toContain('Set cleanup.policy=compact on it');
    await app.drained();
    await expireRecords(app, app.topics.input);
    await app.sendRows([['b', null]]);
    const noted = await app.solution(({ notes, elements }) => notes.length > 0 && !elements.includes('b'));
    expect(noted).toMatchObject({ elements: ['a'], settled: false });
    const { stdout } = await app.run('doctor');
    expect(stdout).toMatch(/^warning .*deletes records by retention\.ms/m);
    expect(stdout).toMatch(/^warning .*Records that still count have been deleted/m);

    await addPartitions(app, app.topics.input, 2);
    expect(await member.exited).toMatchObject({ code: 1, stderr: expect.stringContaining('now has 2') });
    expect(await app.run('doctor')).toMatchObject({ code: 1, stdout: expect.stringContaining('now has 2') });
  });
});

describe.concurrent('events', () => {
  it('expire from a window with no new input, and a review finds their successor', async ({ createApp }) => {
    const app = await createApp({ input: { window: '20s', startFrom: 'latest' }, problem: SMALL });
    await app.send([site('early', 0, 'xyz')]);
    await app.start();
    // A first transaction can take seconds.
    await app.send([A]);
    await app.drained();
    await app.send([A, B]);
    const { timestamp } = await chooses(app, ['a', 'b']);
    await waitFor('most of the window to pass', () => Date.now() > timestamp + 12_000);
    await app.send([FAR]);
    await chooses(app, ['far']);
    await chooses(app, []);
    const { history } = await app.verifyChanges({ origin: [1] });
    expect(history.get('default')!.flatMap(({ elements }) => elements)).not.toContain('early');
  });

  it('start from a time, which a review keeps to', async ({ createApp }) => {
    const app = await createApp({ problem: SMALL });
    await app.send([site('early', 0, 'xyz')]);
    const start = Date.now() + 1;
    await waitFor('that time', () => Date.now() > start);
    await app.send([A, B, FAR]);
    await app.configure({ input: { startFrom: new Date(start).toISOString() } });
    const first = await app.start();
    await chooses(app, ['a', 'b']);
    await first.stop();
    await app.configure({ input: { startFrom: 'earliest' }, problem: { ...SMALL, excluded: ['b'], revision: 1 } });
    await app.start();
    await chooses(app, ['far']);
  });

  it('name a stored id that comes with other content in a metric, the log, the notes and doctor', async ({
    createApp,
  }) => {
    const app = await createApp({ problem: SMALL });
    await app.send([A, B]);
    const member = await app.start();
    await chooses(app, ['a', 'b']);
    await app.send([B, { ...A, weight: 5000 }, { ...B, weight: 5000 }]);
    await app.drained();
    const advice = /"a" came again.*input\.mode: table/;
    expect((await app.solution()).notes).toEqual([expect.stringMatching(advice)]);
    await member.until('both are counted', async () => (await member.metric('streamcover_conflicts_total')) === 2);
    expect(member.logs().filter(({ msg }) => /came again/.test(msg))).toHaveLength(1);
    expect((await app.run('doctor')).stdout).toMatch(advice);
  });
});

describe.concurrent('a setting that cannot work', () => {
  it('is warned of, for a window longer than the retention', async ({ createApp }) => {
    const app = await createApp({ input: { window: '2h' } }, { partitions: 0 });
    await app.log.createTopic({ name: app.topics.input, partitions: 1, config: { 'retention.ms': '3600000' } });
    const [repeated] = siteStream()(1);
    await app.send(Array(30).fill(repeated));
    const cause = /retention\.ms=3600000, though input\.window is 7200000 ms/;
    const { code, stdout } = await app.run('doctor');
    expect({ code, warnings: stdout.match(/^warning.*/gm) }).toEqual({
      code: 0,
      warnings: [expect.stringMatching(cause)],
    });
    expect((await app.start()).stderr).toMatch(cause);
  });

  it('is refused, for a share of an objective that has none', async ({ createApp }) => {
    const app = await createApp();
    app.file(
      'streamcover.yaml',
      JSON.stringify({
        applicationId: app.id,
        kafka: { brokers: app.brokers },
        input: { topic: app.topics.input },
        problem: { objective: 'cut', target: '90%' },
      }),
    );
    for (const { code, stdout, stderr } of [await app.run('doctor'), await app.run('run')]) {
      expect(code).toBe(2);
      expect(stdout + stderr).toMatch(/cut.*share|share.*cut/);
    }
    expect(await app.log.describeTopic(app.topics.changelog)).toBeUndefined();
  });
});
