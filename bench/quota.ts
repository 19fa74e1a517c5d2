// Three members share a produce quota while they work through a backlog.
// Usage: tsx bench/quota.ts [events|table|groups] [MAIN], where MAIN is the dist/cli/main.js of another build
import { setTimeout as sleep } from 'node:timers/promises';
import { launch } from '../scripts/launcher/index.js';
import { readSolutions } from '../test/support/checker.js';
import { BULKY_PROBLEM, bulkyMessages, setQuota } from '../test/support/quota.js';
import { Application } from '../test/support/service-application.js';
import { describeMachine, isMain, markdownTable } from './report.js';

const QUOTA_BYTES = 256 * 1024;
const RECORDS = 30_000;
const PATIENCE_MS = 400_000;
const INPUTS = { events: {}, table: { mode: 'table' }, groups: { groupBy: 'region' } };

export async function isDrained({ log, id, topics }: Application): Promise<boolean> {
  for (const topic of [topics.input, topics.candidates]) {
    const committed = await log.committed(id, topic);
    for (const { partition, highWatermark } of await log.offsets(topic)) {
      if ((committed.find((at) => at.partition === partition)?.offset ?? 0) < highWatermark) return false;
    }
  }
  return true;
}

export async function measureQuota(brokers: string[], shape: keyof typeof INPUTS, main?: string): Promise<string> {
  const kafka = { sessionTimeoutMs: undefined, heartbeatIntervalMs: undefined };
  const app = await Application.create(brokers, { kafka, input: INPUTS[shape], problem: BULKY_PROBLEM }, 6);
  try {
    await app.sendMessages(bulkyMessages(RECORDS, 200));
    await setQuota(brokers, app.id, QUOTA_BYTES);
    await app.configure({ kafka: { clientId: app.id } });
    const members = await Promise.all([1, 2, 3].map(() => app.start({ main })));
    const start = Date.now();
    while (!(await isDrained(app)) && Date.now() < start + PATIENCE_MS) await sleep(1000);
    const end = Date.now();
    const sum = async (name: string, labels?: Record<string, string>): Promise<number> =>
      (await Promise.all(members.map((member) => member.metric(`streamcover_${name}_total`, labels)))).reduce(
        (a, b) => a + b,
      );
    const solutions = [...(await readSolutions(app.log, app.topics.solutions)).values()].flat();
    const times = [start, ...solutions.map(({ timestamp }) => Math.max(start, timestamp)), end].sort((a, b) => a - b);
    const seconds = (ms: number): string => `${Math.round(ms / 1000)} s`;
    const figures = {
      Input: shape,
      Drained: end < start + PATIENCE_MS ? seconds(end - start) : `not in ${seconds(PATIENCE_MS)}`,
      Solutions: solutions.length,
      'Longest wait': seconds(Math.max(...times.slice(1).map((time, at) => time - times[at]!))),
      Forwarded: await sum('input_records', { outcome: 'forwarded' }),
      Stored: await sum('candidates', { outcome: 'stored' }),
      Retries: await sum('retries'),
      Throttled: seconds(1000 * (await sum('throttled_seconds'))),
    };
    return `${markdownTable(Object.keys(figures), [Object.values(figures).map(String)])}\n\n${describeMachine()}`;
  } finally {
    await app.close();
  }
}

if (isMain(import.meta.url)) {
  const [shape = 'events', main] = process.argv.slice(2);
  if (!Object.hasOwn(INPUTS, shape)) throw new Error(`expected one of ${Object.keys(INPUTS).join(', ')}`);
  const servers = await launch({ registry: false, progress: console.error });
  try {
    console.log(await measureQuota(servers.brokers, shape as keyof typeof INPUTS, main));
  } finally {
    await servers.stop();
  }
}
