// What a member's memory does with many groups, a long stream, a small heap, and more members.
// Usage: tsx bench/memory.ts [groups|steady|scale]...   It reads /proc, so it needs Linux.
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { launch } from '../scripts/launcher/index.js';
import { Application, type Settings } from '../test/support/service-application.js';
import { SHOPS, shopRecords } from '../test/support/service-input.js';
import type { Member } from '../test/support/service-process.js';
import { waitFor } from '../test/support/wait.js';
import { GENERATED_PROBLEM, generateRecords } from './generate.js';
import { describeMachine, isMain, markdownTable } from './report.js';

const CHUNK = 10_000;
const PATIENCE_MS = 30 * 60_000;
const SMALL_HEAP = { nodeArguments: ['--max-old-space-size=128'] };

type Figure = [measure: string, figure: string];

function mibOf({ child }: Member, field: 'VmHWM' | 'VmRSS'): number {
  const status = readFileSync(`/proc/${child.pid}/status`, 'utf8');
  return Math.round(Number(new RegExp(`${field}:\\s*(\\d+)`).exec(status)![1]) / 1024);
}

/** Sends the records, and waits until they are solved. */
async function feed(app: Application, records: Iterator<unknown>, count: number): Promise<void> {
  for (let sent = 0; sent < count; sent += CHUNK)
    await app.send(Array.from({ length: Math.min(CHUNK, count - sent) }, () => records.next().value));
  const isDrained = () =>
    app.drained().then(
      () => true,
      (error) => (app.commands.every(({ running }) => running) ? false : Promise.reject(error)),
    );
  await waitFor('the input is drained', isDrained, { timeoutMs: PATIENCE_MS });
}

async function withApp<T>(brokers: string[], settings: Settings, use: (app: Application) => Promise<T>): Promise<T> {
  const app = await Application.create(brokers, { kafka: { sessionTimeoutMs: 45_000 }, ...settings });
  return use(app).finally(() => app.close());
}

const manyGroups = (brokers: string[]): Promise<Figure[]> =>
  withApp(brokers, SHOPS, async (app) => {
    const member = await app.start();
    await feed(app, shopRecords(5000), 5000 * 40);
    // The idle search holds memory too.
    await sleep(30_000);
    const limited = await member.metric('streamcover_limited_groups');
    return [['Peak with 5,000 groups of 40 elements', `${mibOf(member, 'VmHWM')} MiB, ${limited} limited`]];
  });

const steady = (brokers: string[]): Promise<Figure[]> =>
  withApp(brokers, { problem: { ...GENERATED_PROBLEM, effort: 0 } }, async (app) => {
    const member = await app.start();
    const records = generateRecords(Infinity);
    const resident: number[] = [];
    for (const count of [500_000, 250_000, 250_000, 250_000, 250_000]) {
      await feed(app, records, count);
      resident.push(mibOf(member, 'VmRSS'));
    }
    return [['The long stream after 500,000 records, and each 250,000 more', `${resident.join(', ')} MiB`]];
  });

/** Adds groups until one is limited, or there are `most`. Returns how many there were before that. */
const groupsHeld = (brokers: string[], members: number, most: number): Promise<number> =>
  withApp(brokers, { ...SHOPS, problem: { objective: 'coverage', target: 1e9, effort: 0 } }, async (app) => {
    const started = await Promise.all(Array.from({ length: members }, () => app.start(SMALL_HEAP)));
    const step = 5;
    for (let groups = 0; groups < most; groups += step) {
      await feed(app, shopRecords(step, { first: groups, items: 1e7 }), step * 1000);
      for (const member of started) if ((await member.metric('streamcover_limited_groups')) > 0) return groups;
    }
    return most;
  });

async function scaleOut(brokers: string[]): Promise<Figure[]> {
  const one = await groupsHeld(brokers, 1, 1000);
  const three = await groupsHeld(brokers, 3, 3 * one);
  return [['Groups of 1,000 stored elements in 128 MB heaps, none limited', `one member: ${one}; three: ${three}`]];
}

export const MEASURES = { groups: manyGroups, steady, scale: scaleOut };

if (isMain(import.meta.url)) {
  const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(MEASURES);
  const servers = await launch({ registry: false, progress: console.error });
  try {
    const figures: Figure[] = [];
    for (const name of names) figures.push(...(await MEASURES[name as keyof typeof MEASURES](servers.brokers)));
    console.log(`${markdownTable(['Memory', 'Figure'], figures)}\n\n${describeMachine()}`);
  } finally {
    await servers.stop();
  }
}
