// Real members run on a log and a clock in memory. Between any two events a seeded fault can crash, freeze or stop a
// member, lose or delay a request, rebalance the group, expire its offsets, add an input partition or compact a topic.
// For other seeds: SIMULATION_FIRST_SEED=1000 SIMULATION_SEEDS=2000 npx vitest run --project unit simulation.test
import { describe, expect, it } from 'vitest';
import { FencedError, type Log } from '../../src/service/topics/log.js';
import { InvariantError } from '../support/checker.js';
import { runChaos } from './simulation/chaos.js';

const FIRST_SEED = Number(process.env.SIMULATION_FIRST_SEED ?? 1);
const SEEDS = Number(process.env.SIMULATION_SEEDS ?? 120);

describe('members under crashes, stalls, rebalances, outages and compaction', () => {
  it(`keep the three invariants on ${SEEDS} seeds`, { timeout: 1000 * SEEDS + 60_000 }, async () => {
    const totals = { turnedDown: 0, forwarded: 0, deadLettered: 0, deleted: 0 };
    for (let seed = FIRST_SEED; seed < FIRST_SEED + SEEDS; seed++) {
      const { cluster, report } = await runChaos(seed).catch((cause) => {
        throw new Error(`seed ${seed}: ${cause.message}`, { cause });
      });
      for (const outcome of ['turnedDown', 'forwarded', 'deadLettered'] as const) totals[outcome] += report[outcome];
      totals.deleted += cluster.broker.offsets('app-candidates')[0].start;
    }
    // Otherwise the runs would say nothing about screening, or about deleting candidates.
    expect(Math.min(...Object.values(totals))).toBeGreaterThan(SEEDS);
  });

  it('run the same way twice from one seed', async () => {
    const [first, second] = [await runChaos(7), await runChaos(7)];
    expect(second.cluster.scheduler.now).toBe(first.cluster.scheduler.now);
    expect(second.report.solutions).toEqual(first.report.solutions);
  });
});

describe('the checker catches a planted fault', () => {
  async function firstBrokenInvariant(plant: (log: Log) => Log) {
    for (let seed = 1; seed <= 200; seed++) {
      // Members may notice the damage themselves and refuse to go on, which is not what is asked here.
      const outcome = await runChaos(seed, plant).catch((error) => error);
      if (outcome instanceof InvariantError) return outcome.invariant;
    }
    return undefined;
  }

  it('no fencing', async () => {
    // A writer that takes its id back whenever it is refused can never be shut out.
    const unfenced = (log: Log): Log => ({
      ...log,
      async openWriter(id) {
        let writer = await log.openWriter(id);
        const commit = (records, offsets) =>
          writer.commit(records, offsets).catch(async (error) => {
            if (!(error instanceof FencedError)) throw error;
            writer = await log.openWriter(id);
            await writer.commit(records, offsets);
          });
        return { ...writer, commit };
      },
    });
    expect(await firstBrokenInvariant(unfenced)).toBeOneOf([2, 3]);
  });

  it('input offsets committed before the forwards are acknowledged', async () => {
    const early = (log: Log): Log => ({ ...log, append: async (records) => void log.append(records).catch(() => {}) });
    expect(await firstBrokenInvariant(early)).toBe(1);
  });

  it('solutions and state written in separate transactions', async () => {
    const split = (log: Log): Log => ({
      ...log,
      async openWriter(id) {
        const writer = await log.openWriter(id);
        const isSolution = ({ topic }) => topic.endsWith('-solutions');
        return {
          ...writer,
          async commit(records, offsets) {
            await writer.commit(records.filter(isSolution));
            await writer.commit(
              records.filter((record) => !isSolution(record)),
              offsets,
            );
          },
        };
      },
    });
    expect(await firstBrokenInvariant(split)).toBe(3);
  });
});
