// How long the solutions stop when the member that solves a group goes away and a warm standby takes over.
// Usage: tsx bench/takeover.ts [ROUNDS]
import { setTimeout as sleep } from 'node:timers/promises';
import { launch } from '../scripts/launcher/index.js';
import { createLogger } from '../src/service/runtime/logger.js';
import { followSolutions } from '../src/service/topics/solutions-reader.js';
import { Application } from '../test/support/service-application.js';
import type { Member } from '../test/support/service-process.js';
import { GENERATED_PROBLEM, generateRecords } from './generate.js';
import { describeMachine, isMain, markdownTable, median } from './report.js';

const BACKLOG = 50_000;

async function solves(member: Member): Promise<boolean> {
  return (await member.samples('streamcover_candidates_lag_records')).length > 0;
}

/** Seconds from the signal until the standby publishes a solution that counts a record sent after it. */
async function timeTakeover(app: Application, owner: Member, how: 'stop' | 'kill', probeId: string): Promise<number> {
  const stopFollowing = new AbortController();
  const options = { logger: createLogger('silent'), signal: stopFollowing.signal };
  const solutions = followSolutions(app.log, app.topics.solutions, options);
  await solutions.next();

  const start = performance.now();
  await owner[how]();
  // It is free and covers many new items, so every answer takes it.
  const items = Array.from({ length: 20 }, (_, item) => `${probeId}-${item}`);
  await app.send([{ id: probeId, weight: 0, items }]);
  for await (const { elements } of solutions) if (elements.includes(probeId)) break;
  stopFollowing.abort();
  return (performance.now() - start) / 1000;
}

export async function measureTakeover(brokers: string[], rounds: number): Promise<string> {
  const kafka = { sessionTimeoutMs: undefined, heartbeatIntervalMs: undefined };
  const app = await Application.create(brokers, { kafka, problem: { ...GENERATED_PROBLEM, effort: 0 } }, 6);
  try {
    await app.send([...generateRecords(BACKLOG)]);
    let members = [await app.start()];
    await app.drained();
    const rows: string[][] = [];
    for (const [how, title] of [
      ['stop', 'SIGTERM'],
      ['kill', 'kill -9'],
    ] as const) {
      const seconds: number[] = [];
      for (let round = 0; round < rounds; round++) {
        members = [...members.filter(({ running }) => running), await app.start()];
        const owner = await app.until('a member solves', async () => {
          for (const member of members) if (await solves(member)) return member;
        });
        await app.drained();
        // The signal should fall at any point between two heartbeats.
        await sleep(1000 + (1000 * round) / rounds);
        seconds.push(await timeTakeover(app, owner, how, `${how}${round}`));
      }
      rows.push([title, ...[median(seconds), Math.max(...seconds)].map((time) => `${time.toFixed(1)} s`)]);
    }
    const { storedElements } = await app.solution();
    const table = markdownTable(['The owner ends by', 'Median', 'Slowest'], rows);
    const setting = `kafka.sessionTimeoutMs ${app.config.kafka.sessionTimeoutMs}`;
    return `${table}\n\n${rounds} rounds, ${storedElements} stored elements, ${setting}; ${describeMachine()}`;
  } finally {
    await app.close();
  }
}

if (isMain(import.meta.url)) {
  const servers = await launch({ registry: false, progress: console.error });
  try {
    console.log(await measureTakeover(servers.brokers, Number(process.argv[2] ?? 5)));
  } finally {
    await servers.stop();
  }
}
