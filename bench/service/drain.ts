import { setTimeout as sleep } from 'node:timers/promises';
import { decodeCandidate } from '../../src/service/formats/candidate.js';
import type { PartitionOffsets } from '../../src/service/topics/log.js';
import { rangesOf, readRanges } from '../../src/service/topics/read-ranges.js';
import type { Application } from '../../test/support/service-application.js';
import type { CommandOptions, Member } from '../../test/support/service-process.js';
import { type Backlog, PARTITIONS } from './backlog.js';

export interface Drain {
  readonly app: Application;
  /** Still running. */
  readonly members: Member[];
  /** From the assignment until every record is screened, and every candidate solved and committed. */
  readonly seconds: number;
  /** Of all members, in that time. */
  readonly cpuSeconds: number;
}

/** Sums over the members, from one scrape of each. */
export async function scrape(members: readonly Member[]) {
  const pages = await Promise.all(members.map(async ({ url }) => (await fetch(`${url}/metrics`)).text()));
  const lines = pages.join('\n').split('\n');
  const sum = (name: string, label = ''): number =>
    lines
      .filter((line) => line.startsWith(`${name}{`) && line.includes(label))
      .reduce((total, line) => total + Number(line.slice(line.lastIndexOf(' '))), 0);
  return {
    screened: sum('streamcover_input_records_total'),
    solved: sum('streamcover_candidates_total'),
    deadLetters: sum('streamcover_dead_letters_total'),
    cpuSeconds: sum('process_cpu_seconds_total'),
  };
}

/**
 * Joins the group with no topics, and holds up the rebalance until it is opened. That starts all members at one known
 * moment, and leaves out their start-up, as the peers' times do.
 */
async function closeGate(app: Application): Promise<() => void> {
  let open!: () => void;
  const opened = new Promise<void>((resolve) => (open = resolve));
  await new Promise<void>((resolve, failed) => {
    app.log.join(app.id, [], { assigned: async () => resolve(), revoked: () => opened, failed });
  });
  return open;
}

/** The broker is asked, since a solver begins its search after the commit and is then slow to answer a scrape. */
async function lastCommit({ id, log, topics }: Application): Promise<void> {
  const [{ end }] = (await log.offsets(topics.candidates)) as [PartitionOffsets];
  while (((await log.committed(id, topics.candidates))[0]?.offset ?? 0) < end) await sleep(10);
}

/** Runs the built command on a backlog, from no state. */
export async function drain(backlog: Backlog, memberCount: number, options?: CommandOptions): Promise<Drain> {
  const app = await backlog.application();
  const open = await closeGate(app);
  const members = await Promise.all(Array.from({ length: memberCount }, () => app.spawn(options)));
  await app.until('the members wait to join', async () => (await app.log.members(app.id)).length > memberCount);
  // The gate learns of the rebalance from its next heartbeat.
  await sleep(1200);
  const before = await scrape(members);
  const startedAt = performance.now();
  open();

  for (let waitMs = 500; ;) {
    await sleep(waitMs);
    const { screened, deadLetters } = await scrape(members);
    const elapsedMs = performance.now() - startedAt;
    if (deadLetters > 0) throw new Error(`the backlog made dead letters\n${app.output()}`);
    if (screened >= backlog.records) break;
    // A scrape costs the members time, so they come often only near the end.
    const leftMs = elapsedMs * (backlog.records / Math.max(1, screened) - 1);
    waitMs = Math.min(500, Math.max(40, leftMs / 3));
  }
  await lastCommit(app);
  const seconds = (performance.now() - startedAt) / 1000;
  return { app, members, seconds, cpuSeconds: (await scrape(members)).cpuSeconds - before.cpuSeconds };
}

export async function stop({ members }: Pick<Drain, 'members'>): Promise<void> {
  await Promise.all(members.map((member) => member.stop()));
}

/** The share of the backlog's last tenth that became candidates. */
export async function lateForwardedShare({ app }: Drain, { records }: Backlog): Promise<number> {
  let late = 0;
  for await (const batch of readRanges(app.log, await rangesOf(app.log, app.topics.candidates))) {
    while (batch.records.next()) {
      const { inputPartition, inputOffset } = decodeCandidate(batch.records.record().value);
      if (inputOffset * PARTITIONS + inputPartition >= 0.9 * records) late++;
    }
  }
  return late / (0.1 * records);
}
