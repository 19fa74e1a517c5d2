// As in changes.test.ts, but the demand changes too.
// For more: SIMULATION_SEEDS=500 npx vitest run --project unit demand/simulation --testTimeout 0
import { describe, expect, it } from 'vitest';
import type { Log } from '../../../src/service/topics/log.js';
import { InvariantError } from '../../support/checker.js';
import { runDemand } from '../simulation/demand.js';

const FIRST_SEED = Number(process.env.SIMULATION_FIRST_SEED ?? 1);
const SEEDS = Number(process.env.SIMULATION_SEEDS ?? 3);

it.for(['topic', 'file'] as const)(
  `members that follow a demand from a %s keep the invariants under random faults, on ${SEEDS} seeds`,
  async (from) => {
    let unsettled = 0;
    for (let seed = FIRST_SEED; seed < FIRST_SEED + SEEDS; seed++) {
      const { history } = await runDemand(seed, from).catch((cause) => {
        throw new Error(`seed ${seed}: ${cause.message}`, { cause });
      });
      unsettled += [...history.values()].flat().filter(({ settled }) => !settled).length;
    }
    expect(unsettled).toBeGreaterThan(0);
  },
);

describe('the checker of the demand catches a planted fault', () => {
  async function firstBreach(plant: (log: Log) => Log) {
    for (let seed = 1; seed <= 20; seed++) {
      const outcome = await runDemand(seed, 'topic', plant).catch((error) => error);
      if (outcome instanceof InvariantError) return outcome.message;
    }
    return 'none';
  }

  it('a tombstone that is passed over', async () => {
    const blind = (log: Log): Log => ({
      ...log,
      createReader() {
        const reader = log.createReader();
        const read: typeof reader.read = async (...given) => {
          const batches = await reader.read(...given);
          for (const { records } of batches.filter(({ topic }) => topic === 'demand')) {
            const next = records.next.bind(records);
            records.next = () => next() && (records.valueLength >= 0 || records.next());
          }
          return batches;
        };
        return { ...reader, read };
      },
    });
    expect(await firstBreach(blind)).toMatch(/the demand's c\d+ is saved though it no longer counts/);
  });
});
