// As in changes.test.ts, with rules that come, change and go.
// For more: SIMULATION_SEEDS=500 npx vitest run --project unit rules/simulation --testTimeout 0
import { describe, expect, it } from 'vitest';
import type { Log, OutgoingRecord } from '../../../src/service/topics/log.js';
import { InvariantError } from '../../support/checker.js';
import { runRules } from '../simulation/rules.js';

const FIRST_SEED = Number(process.env.SIMULATION_FIRST_SEED ?? 1);
const SEEDS = Number(process.env.SIMULATION_SEEDS ?? 4);

it(`members obey their rules under random faults and revisions, on ${SEEDS} seeds`, async () => {
  const statuses = new Set<string>();
  for (let seed = FIRST_SEED; seed < FIRST_SEED + SEEDS; seed++) {
    const published = await runRules(seed).catch((cause) => {
      throw new Error(`seed ${seed}: ${cause.message}`, { cause });
    });
    for (const { solution } of published) if (solution.rules) statuses.add(solution.status);
  }
  expect([...statuses]).toEqual(expect.arrayContaining(['met', 'short']));
});

describe('the checker of rules catches a planted fault', () => {
  async function firstBreach(role: string, change: (record: OutgoingRecord) => OutgoingRecord) {
    const plant = (log: Log): Log => ({
      ...log,
      async openWriter(id) {
        const writer = await log.openWriter(id);
        const changed = (record: OutgoingRecord) => (record.topic.endsWith(role) ? change(record) : record);
        return { ...writer, commit: (records, offsets) => writer.commit(records.map(changed), offsets) };
      },
    });
    for (let seed = 1; seed <= 20; seed++) {
      const outcome = await runRules(seed, plant).catch((error) => error);
      if (outcome instanceof InvariantError) return outcome.message;
    }
    return 'none';
  }

  it('a short answer that is called met', async () => {
    const flattering = (record: OutgoingRecord) => ({
      ...record,
      value: Buffer.from(JSON.stringify({ ...JSON.parse(`${record.value}`), status: 'met' })),
    });
    expect(await firstBreach('solutions', flattering)).toMatch(/it is met, with/);
  });
});
