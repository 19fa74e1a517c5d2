// Runs this checkout's build on a real broker, and keeps what it wrote for a table that is truncated, changed, revised
// and proved. It is run once: npx tsx test/compatibility/release/record-format-2.ts
import { existsSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { format } from 'prettier';
import { launch } from '../../../scripts/launcher/index.js';
import { readTopic } from '../../support/checker.js';
import { Application } from '../../support/service-application.js';
import { CHECKOUT } from './build.js';
import { FORMAT_2, readSchemas } from './fixtures.js';
import { SERVICE_CASES } from './inputs.js';
import { readTopics } from './record-topics.js';

const { settings: events, chunks } = SERVICE_CASES.coverage;
const founding = { ...events.problem, effort: 0, prove: true };
const revised = { ...founding, target: '90%', pinned: ['e20'], excluded: ['e21'], changeCost: 0.05, revision: 1 };
const settings = { ...events, input: { ...events.input, mode: 'table' }, problem: revised };
const TRUNCATE = JSON.stringify({ before: null, after: null, op: 't', source: {}, ts_ms: 1 });

async function runTable(app: Application) {
  const write = (rows) => app.sendRows(rows.map((row) => [row.id, row]));
  const first = await app.start();
  await write(chunks[0].slice(0, 3));
  await app.recovered();
  await app.send([TRUNCATE], 0);
  await write([...chunks[1], ...chunks[2]]);
  const chosen = [...(await app.recovered()).values()].map(({ elements }) => elements[0]!);
  await app.sendRows(chosen.map((id) => [id, null]));
  await app.recovered();
  await first.stop();

  const problems = [await app.problem()];
  await app.configure({ problem: revised });
  await app.start();
  for (let before = '', ends = '?'; ends !== before; [before, ends] = [ends, await endsAfterRest(app)]);
  const { solutions } = await app.verifyChanges({ problems: [...problems, await app.problem()] });
  if ([...solutions.values()].some(({ gap }) => gap === null)) throw new Error('a group ended with no bound');
  return [...solutions.values()];
}

/** Proving goes on for some rounds after the groups have settled. */
async function endsAfterRest(app: Application): Promise<string> {
  await sleep(10_000);
  await app.recovered();
  return JSON.stringify(await app.log.offsets(app.topics.changelog));
}

/** Transactions leave gaps between offsets, and the state refers to offsets and times. */
async function readPlaces({ log, topics }: Application) {
  const places = {};
  for (const role of ['input', 'candidates']) {
    const records = await readTopic(log, topics[role]);
    places[role] = (await log.offsets(topics[role])).map(({ partition, end }) => ({
      end,
      records: records.filter((one) => one.partition === partition).map(({ offset, timestamp }) => [offset, timestamp]),
    }));
  }
  return places;
}

if (existsSync(FORMAT_2)) throw new Error(`${FORMAT_2} is recorded already`);
const servers = await launch({ progress: console.error });
const app = await Application.create(servers.brokers, { ...settings, problem: founding }, 2);
try {
  const solutions = await runTable(app);
  const run = {
    applicationId: app.id,
    settings,
    founding,
    solutions,
    endedAt: Date.now(),
    committed: await app.log.committed(app.id, app.topics.input),
    topics: await readTopics(app),
    places: await readPlaces(app),
    laterInput: chunks[3],
  };
  const schemas = readSchemas(CHECKOUT, ['candidate-v2', 'changelog', 'solution-v2']);
  await writeFile(FORMAT_2, await format(JSON.stringify({ schemas, run }), { parser: 'json', printWidth: 1000 }));
} finally {
  await app.close();
  await servers.stop();
}
