// test/faults/tables.test.ts has the large table, the other goals and the faults.
import { SchemaRegistry } from '@kafkajs/confluent-schema-registry';
import kafkajs from 'kafkajs';
import { expect, inject } from 'vitest';
import { readTopic } from '../../support/checker.js';
import { it, messageOf } from '../../support/service.js';

it.concurrent('follows a table through a new price, an unusable update and a delete', async ({ createApp }) => {
  const app = await createApp({ input: { mode: 'table' }, problem: { objective: 'coverage', target: 3, effort: 0 } });
  const write = (rows) => app.sendRows(Object.entries(rows));
  const row = (weight, items) => ({ weight, items: [...items] });
  await write({ a: row(1, 'xy'), b: row(1, 'z'), c: row(2, 'z') });
  await app.start();
  await app.solution(({ weight }) => weight === 2);
  await write({ far: row(900, 'xyz'), gone: row(800, 'xyz'), a: row(5, 'xy'), b: '{"weight":' });
  await app.solution(({ weight }) => weight === 7);
  await app.send([row(0, 'xyz')]);
  await write({ gone: null, c: null });

  const { solutions, deadLetters } = await app.verifyChanges();
  expect(solutions.get('default')).toMatchObject({ elements: ['far'], settled: true });
  expect(deadLetters.map(({ key }) => key && String(key))).toEqual(['b', null]);
});

const keyed = (id, weight) => ({ ...messageOf(weight && { id, weight, items: [...'xyz'] }), key: Buffer.from(id) });
const PROBLEM = { objective: 'coverage', target: 3, effort: 0 };

it.concurrent('keeps a row deleted whose tombstone is in another partition, and says so', async ({ createApp }) => {
  const app = await createApp({ input: { mode: 'table' }, problem: PROBLEM }, { partitions: 2 });
  await app.sendMessages([keyed('a', 1), keyed('far', 500), keyed('dear', 900)], 0);
  await app.start();
  await app.solution(({ weight }) => weight === 1);
  await app.sendMessages([keyed('far', null), keyed('a', null)], 1);
  const solution = await app.solution(({ settled, weight }) => settled && weight !== 1);
  expect(solution).toMatchObject({ elements: ['dear'], notes: [expect.stringContaining('partitions 0 and 1')] });

  const solved = JSON.parse((await app.run('solve', '--json')).stdout);
  expect(solved).toMatchObject({ elements: ['dear'], notes: [expect.stringContaining('partitions 0 and 1')] });
});

it.concurrent('bears a long window, and makes a dead letter of a timestamp in nanoseconds', async ({ createApp }) => {
  const app = await createApp({ input: { window: '100000d' }, problem: PROBLEM });
  const producer = new kafkajs.Kafka({ brokers: app.brokers, logLevel: kafkajs.logLevel.NOTHING }).producer({
    createPartitioner: kafkajs.Partitioners.DefaultPartitioner,
  });
  const topic = `${app.id}-lenient`;
  await app.log.createTopic({
    name: topic,
    partitions: 1,
    config: { 'message.timestamp.after.max.ms': '9223372036854775807' },
  });
  await app.configure({ input: { topic } });
  await producer.connect();
  await producer.send({ topic, messages: [{ ...keyed('late', 1), timestamp: Date.now() * 1e6 }] });
  await producer.disconnect();
  await app.sendMessages([keyed('a', 5)]);
  const member = await app.start();
  expect(await app.solution(({ status }) => status === 'met')).toMatchObject({ elements: ['a'] });
  await app.drained();
  const [letter] = await readTopic(app.log, app.topics.dlq);
  expect(letter.headers.map(({ value }) => value).join()).toContain('nanoseconds');
  expect(await member.stop()).toMatchObject({ code: 0, stderr: expect.not.stringContaining('TimeoutOverflow') });
});

it.concurrent(
  "gives each group its own references' share, in Avro, with what their reading assumed",
  async ({ createApp }) => {
    const host = inject('registryUrl');
    const app = await createApp({
      input: { groupBy: 'brand' },
      topics: { partitions: 2 },
      schemaRegistry: { url: host },
    });
    const references = app.file('people.csv', 'id,brand,x,y,size\np,red,0,1,7\nq,red,50,1,7\nr,pink,0,1,7\n');
    await app.configure({ problem: { objective: 'radius', references, within: 2, target: '50%', shareOf: 'all' } });
    await app.send([{ id: 'A', brand: 'red', point: [0, 0] }]);
    await app.start();
    await app.stable('red');
    await app.stable('pink');
    const subscriber = new SchemaRegistry({ host });
    const latest = {};
    for (const { key, value } of await readTopic(app.log, app.topics.solutions))
      latest[key] = await subscriber.decode(value);
    expect(latest).toMatchObject({
      red: {
        status: 'met',
        total: 2,
        unreachable: 1,
        notes: [expect.stringContaining('"size"'), 'Nothing covers 1 point: q.'],
      },
      pink: { status: 'short', total: 1, unreachable: 1 },
    });
  },
);

it.concurrent(
  'solve orders a truncate by positions, where timestamps would keep the wrong row',
  async ({ createApp }) => {
    const app = await createApp({ input: { mode: 'table' }, problem: PROBLEM }, { partitions: 2 });
    const event = (op, lsn, after = null) => ({
      ...messageOf({ before: null, after, source: { connector: 'postgresql', lsn }, op, ts_ms: 1 }),
      key: after && Buffer.from(after.id),
    });
    const insert = (id, weight, lsn) => event('c', lsn, { id, weight, items: [...'xyz'] });
    await app.sendMessages([event('t', 200)], 0);
    await app.sendMessages([insert('before', 1, 100), insert('after', 2, 300)], 1);
    expect(JSON.parse((await app.run('solve', '--json')).stdout)).toMatchObject({ elements: ['after'] });
  },
);
