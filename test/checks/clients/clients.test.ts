// Every element here covers items of its own, so a solution that is met holds all that were read.
import { fileURLToPath } from 'node:url';
import { afterAll, inject } from 'vitest';
import { readDeadLetters } from '../../support/checker-topics.js';
import { type Application, it } from '../../support/service.js';
import { runTool } from '../tools.js';
import { startGuidProxy } from './guid-proxy.js';

const SCRIPT = fileURLToPath(new URL('confluent.py', import.meta.url));
const CODECS = ['gzip', 'snappy', 'lz4', 'zstd'];
const brokers = inject('brokers').join();
const registryUrl = inject('registryUrl');
const guidProxy = await startGuidProxy(registryUrl);

afterAll(() => guidProxy.close());

const coverAll = (target: number) => ({ objective: 'coverage', target });

function python(command: string, topic: string, { url = registryUrl, input = '' } = {}) {
  return runTool('confluent-python', ['-B', SCRIPT, command, brokers, url, topic], { input });
}

async function deadLetters(app: Application) {
  await app.drained();
  return (await readDeadLetters(app.log, app.topics.dlq)).map(({ code, reason }) => `${code}: ${reason}`);
}

it.concurrent('reads batches that kcat and Python compressed with each codec', async ({ createApp, expect }) => {
  const idsOf = (writer: string) => [1, 2, 3].map((number) => `${writer}-${number}`);
  const linesOf = (writer: string) =>
    idsOf(writer).map((id) => JSON.stringify({ id, items: [id], note: ' '.repeat(5000) }));
  const ids = CODECS.flatMap((codec) => [...idsOf(`kcat-${codec}`), ...idsOf(`python-${codec}`)]);
  const app = await createApp({ problem: coverAll(ids.length) }, { partitions: 0 });
  // No record fits this topic unpacked, so a client cannot quietly leave a codec out.
  await app.log.createTopic({ name: app.topics.input, partitions: 1, config: { 'max.message.bytes': '4000' } });

  for (const codec of CODECS) {
    const input = linesOf(`kcat-${codec}`).join('\n');
    await runTool('kcat', ['-P', '-b', brokers, '-t', app.topics.input, '-z', codec], { input });
  }
  const input = JSON.stringify(Object.fromEntries(CODECS.map((codec) => [codec, linesOf(`python-${codec}`)])));
  await python('write_compressed', app.topics.input, { input });
  await app.start();

  expect(await deadLetters(app)).toEqual([]);
  expect((await app.solution()).elements.toSorted()).toEqual(ids.toSorted());
  const printed = await runTool('kcat', ['-C', '-b', brokers, '-t', app.topics.solutions, '-e', '-q']);
  expect(JSON.parse(printed.trim().split('\n').at(-1)!)).toMatchObject({ status: 'met', weight: ids.length });
});

it.concurrent("reads Python's Avro as it evolves, and Python reads the solution", async ({ createApp, expect }) => {
  const { url } = guidProxy;
  const input = { fields: { id: 'site.zip', weight: 'site.rent.amount', items: 'serves' } };
  const app = await createApp({ schemaRegistry: { url }, input, problem: coverAll(7) });
  await Promise.all([app.start(), python('write_evolving', app.topics.input, { url })]);

  expect(await deadLetters(app)).toEqual([
    'missing-field: the field "site.zip" (the id) is null',
    'missing-field: the field "site.zip" (the id) is missing; the record has "zip"',
    expect.stringMatching(/^unsupported-format: the message looks like Protobuf/),
  ]);
  expect(JSON.parse(await python('read_solution', app.topics.solutions))).toMatchObject({
    key: 'default',
    value: 7,
    weight: 1.5 + 2.25 + 4 + 8 + 16 + 32,
    elements: [
      '00501',
      '1700000000123456789',
      '00000000-0000-0000-0000-000000000007',
      'framed-json',
      'plain-json',
      'guid',
    ],
  });
});

it.concurrent('takes ids from plain and framed keys', async ({ createApp, expect }) => {
  const app = await createApp({
    schemaRegistry: { url: registryUrl },
    input: { idFromKey: true },
    problem: coverAll(4),
  });
  await Promise.all([app.start(), python('write_keyed', app.topics.input)]);
  await runTool('kcat', ['-P', '-b', brokers, '-t', app.topics.input, '-K', '='], { input: 'kcat={"items":["k"]}' });

  expect(await deadLetters(app)).toEqual(['missing-field: the message has no key to take the id from']);
  const { stdout } = await app.run('solution', '--json');
  expect(JSON.parse(stdout).elements).toEqual(['plain é', '1700000000123456789', '00501', 'kcat']);
});

it.concurrent("follows a table in Python's Protobuf, with its references", async ({ createApp, expect }) => {
  const { url } = guidProxy;
  const input = { mode: 'table', fields: { weight: 'weight.amount' } };
  const app = await createApp({ schemaRegistry: { url }, input, problem: coverAll(1) });
  const write = (...names: string[]) =>
    python('write_protobuf', app.topics.input, { url, input: JSON.stringify(names) });
  await Promise.all([app.start(), write('insert another')]);
  expect(await app.solution(({ status }) => status === 'met')).toMatchObject({
    elements: ['{"region":"east","site":9007199254740993}'],
    weight: 1250.5,
  });

  await write('delete', 'tombstone', 'insert');
  await app.solution(({ elements }) => elements.join() === '{"region":"east","site":0}');
  expect(await readDeadLetters(app.log, app.topics.dlq)).toEqual([]);
});
