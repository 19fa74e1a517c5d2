// A member whose demand changes: how soon a new customer shows, whether it keeps up, and what memory it takes.
// Usage: tsx bench/demand-service.ts [POINTS] [SECONDS] [TARGET]
import { setTimeout as sleep } from 'node:timers/promises';
import { launch } from '../scripts/launcher/index.js';
import { createRandom, randomBelow } from '../src/core/search/random.js';
import { createLogger } from '../src/service/runtime/logger.js';
import { rangesOf, readRanges } from '../src/service/topics/read-ranges.js';
import { followSolutions } from '../src/service/topics/solutions-reader.js';
import type { Application } from '../test/support/service-application.js';
import type { Member } from '../test/support/service-process.js';
import { describeMachine, isMain, markdownTable, median } from './report.js';
import { createApplication } from './service/backlog.js';

const [SITES, PROBES, CHANGES_PER_SECOND] = [10_000, 21, 1000];
const PATIENCE = { timeoutMs: 600_000 };
const random = createRandom(1);
const point = () => [40 + 5 * random(), -80 + 6 * random()];
const seconds = (ms: number) => `${(ms / 1000).toFixed(2)} s`;

/** When each new customer first showed in a solution's total, and in the assignments. */
class Arrivals {
  readonly assignedAt = new Map<string, number>();
  readonly totalAt = new Map<number, number>();
  stable = 0;
  private readonly ending = new AbortController();

  async watch({ log, topics }: Application): Promise<void> {
    const { signal } = this.ending;
    const tails = (await rangesOf(log, topics.assignments!)).map((one) => ({ ...one, start: one.end, end: Infinity }));
    void (async () => {
      for await (const { records } of readRanges(log, tails, { signal })) {
        while (records.next()) {
          const key = String(records.record().key);
          if (key.startsWith('new') && !this.assignedAt.has(key)) this.assignedAt.set(key, performance.now());
        }
      }
    })();
    void (async () => {
      for await (const { total, stable } of followSolutions(log, topics.solutions, {
        logger: createLogger('warn'),
        signal,
      })) {
        if (!this.totalAt.has(total!)) this.totalAt.set(total!, performance.now());
        this.stable += Number(stable);
      }
    })();
  }

  close(): void {
    this.ending.abort();
  }
}

/** Adds customers one at a time. Other changes only move customers, so the total tells when each has shown. */
async function probe(app: Application, arrivals: Arrivals, points: number, gapMs: number): Promise<string[]> {
  const times: [number[], number[]] = [[], []];
  for (let count = 0; count < PROBES; count++) {
    await sleep(2 * gapMs * random());
    const total = points + arrivals.assignedAt.size + 1;
    const startedAt = performance.now();
    await app.sendRows([[`new${total}`, { point: point() }]], app.topics.demand);
    await app.until('it shows', () => arrivals.totalAt.has(total) && arrivals.assignedAt.has(`new${total}`));
    times[0].push(arrivals.totalAt.get(total)! - startedAt);
    times[1].push(arrivals.assignedAt.get(`new${total}`)! - startedAt);
  }
  return times.map((some) => `${seconds(median(some))}, at most ${seconds(Math.max(...some))}`);
}

async function lagOf({ log, id, topics }: Application): Promise<number> {
  const [ends, committed] = [await log.offsets(topics.demand!), await log.committed(id, topics.demand!)];
  return Math.max(
    0,
    ends.reduce((sum, { end }) => sum + end, 0) - committed.reduce((sum, { offset }) => sum + offset, 0),
  );
}

/** Moves customers at a steady rate for as long as `during` takes. Returns the lag of each second. */
async function churn(app: Application, points: number, during: Promise<unknown>): Promise<number[]> {
  let isOver = false;
  void during.finally(() => (isOver = true));
  const lags: number[] = [];
  for (let [sent, startedAt] = [0, performance.now()]; !isOver; await sleep(50)) {
    const due = Math.floor(((performance.now() - startedAt) * CHANGES_PER_SECOND) / 1000);
    const rows = Array.from(
      { length: due - sent },
      () => [`c${randomBelow(random, points)}`, { point: point() }] as const,
    );
    await app.sendRows(rows, app.topics.demand);
    sent = due;
    if (sent > lags.length * CHANGES_PER_SECOND) lags.push(await lagOf(app));
  }
  return lags;
}

const memoryOf = async (member: Member) =>
  `${Math.round((await member.metric('process_resident_memory_bytes')) / 2 ** 20)} MiB`;

export async function measureDemand(
  brokers: string[],
  points: number,
  duration: number,
  target: string,
): Promise<string> {
  const problem = { objective: 'radius', within: '15km', target };
  const app = await createApplication(brokers, {}, 6);
  const arrivals = new Arrivals();
  try {
    await app.configure({
      problem,
      demand: { topic: `${app.id}-demand` },
      topics: { assignments: `${app.id}-assignments` },
    });
    await app.log.createTopic({ name: app.topics.demand!, partitions: 6, config: { 'cleanup.policy': 'compact' } });
    await app.send(
      Array.from({ length: SITES }, (_, id) => ({ id, weight: 1 + randomBelow(random, 100), point: point() })),
    );
    await app.sendRows(
      Array.from({ length: points }, (_, id) => [`c${id}`, { point: point() }]),
      app.topics.demand,
    );
    const startedAt = performance.now();
    const member = await app.start();
    const latest = async () => (await member.json('/solutions'))[0];
    const stable = () =>
      member.until('a stable solution', async () => (await latest())?.stable && (await latest()).settled, PATIENCE);
    await stable();
    const rows = [
      ['From a cold start to a stable solution', seconds(performance.now() - startedAt), await memoryOf(member)],
    ];

    await arrivals.watch(app);
    const [total, assigned] = await probe(app, arrivals, points, 1000);
    rows.push(['A new customer in `total`', total!, ''], ['In the assignments', assigned!, await memoryOf(member)]);
    const [cpuBefore, stableBefore] = [await member.metric('process_cpu_seconds_total'), arrivals.stable];
    const probing = probe(app, arrivals, points, (1000 * duration) / PROBES / 2);
    const lags = await churn(app, points, Promise.all([probing, sleep(1000 * duration)]));
    const cpu = ((await member.metric('process_cpu_seconds_total')) - cpuBefore) / lags.length;
    const thirds = [0, 1, 2].map((third) =>
      median(lags.slice((third * lags.length) / 3, ((third + 1) * lags.length) / 3)),
    );
    rows.push(
      [`The same, among ${CHANGES_PER_SECOND} moves a second`, (await probing)[1]!, await memoryOf(member)],
      ['Unread changes, in each third of that time', `${thirds.join(', ')}, at most ${Math.max(...lags)}`, ''],
      [
        'Cores used, and stable solutions',
        `${cpu.toFixed(2)}, ${arrivals.stable - stableBefore} in ${lags.length} s`,
        '',
      ],
    );
    const { status, elements, storedElements } = await latest();
    const setting = `${points} points and ${SITES} sites; ${status} with ${elements.length} chosen and ${storedElements} stored`;
    return `${markdownTable(['Measure', 'Median', 'Resident memory'], rows)}\n\n${setting}; ${describeMachine()}`;
  } finally {
    arrivals.close();
    await app.close();
  }
}

if (isMain(import.meta.url)) {
  const [points = '100000', duration = '60', target = '95%'] = process.argv.slice(2);
  const servers = await launch({ registry: false, progress: console.error });
  try {
    console.log(await measureDemand(servers.brokers, Number(points), Number(duration), target));
  } finally {
    await servers.stop();
  }
}
