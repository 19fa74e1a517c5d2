// As in simulation.test.ts, but records change, go and expire, and the goal is revised.
// For more: SIMULATION_SEEDS=500 SIMULATION_STRIDE=1 npx vitest run --project unit service/changes --testTimeout 0
import { describe, expect, it } from 'vitest';
import { decodeCandidate, encodeCandidate } from '../../src/service/formats/candidate.js';
import type { Log, OutgoingRecord } from '../../src/service/topics/log.js';
import { InvariantError } from '../support/checker.js';
import { runChanges, runCrashAt } from './simulation/changes.js';

const FIRST_SEED = Number(process.env.SIMULATION_FIRST_SEED ?? 1);
const SEEDS = Number(process.env.SIMULATION_SEEDS ?? 10);
/** Steps between one crash and the next run's. */
const STRIDE = Number(process.env.SIMULATION_STRIDE ?? 131);

const naming = (what: string) => (cause: Error) => Promise.reject(new Error(`${what}: ${cause.message}`, { cause }));

describe('members that follow tables, windows and revisions', () => {
  it(`keep the invariants under random faults, on ${SEEDS} seeds`, async () => {
    const totals = { withdrawals: 0, reviewed: 0, revisions: 0 };
    for (let seed = FIRST_SEED; seed < FIRST_SEED + SEEDS; seed++) {
      const { report, revisions } = await runChanges(seed).catch(naming(`seed ${seed}`));
      for (const key of Object.keys(totals)) totals[key] += { ...report, revisions }[key];
    }
    expect(Math.min(...Object.values(totals))).toBeGreaterThan(SEEDS / 2);
  });

  it.for([false, true])('reach the same answer whichever step one fails at (frozen: %s)', async (freezes) => {
    for (let at = STRIDE - 1; ; at += STRIDE) {
      const report = await runCrashAt(at, { freezes }).catch(naming(`step ${at}`));
      if (!report) break;
      expect(report.solutions.get('default')!.elements.toSorted(), `step ${at}`).toEqual(['b', 'far']);
    }
  });
});

describe('the checker of changes catches a planted fault', () => {
  /** Changes each record that is written to a topic in a transaction. */
  const tampering =
    (role: string, change: (record: OutgoingRecord) => OutgoingRecord[]) =>
    (log: Log): Log => ({
      ...log,
      async openWriter(id) {
        const writer = await log.openWriter(id);
        const changed = (record) => (record.topic.endsWith(role) ? change(record) : [record]);
        return { ...writer, commit: (records, offsets) => writer.commit(records.flatMap(changed), offsets) };
      },
    });
  const without = (isLost) =>
    tampering('candidates', (record) => (isLost(decodeCandidate(record.value)) ? [] : [record]));

  async function firstBreach(plant: (log: Log) => Log) {
    for (let seed = 1; seed <= 50; seed++) {
      const outcome = await runChanges(seed, plant).catch((error) => error);
      if (outcome instanceof InvariantError) return outcome.message;
    }
    return 'none';
  }

  it('a lost withdrawal', async () => {
    expect(await firstBreach(without(({ kind }) => kind === 'Withdrawal'))).toMatch(/no longer counts/);
  });

  it('a deleted record that a review brings back', async () => {
    const sent = new Map();
    const redelivering = tampering('candidates', (record) => {
      const candidate = decodeCandidate(record.value) as never;
      const { kind, id, element } = candidate;
      if (!kind) sent.set(element.id, { ...record, value: encodeCandidate({ ...candidate, isReview: true }) });
      return kind === 'Withdrawal' && sent.has(id) ? [record, sent.get(id)] : [record];
    });
    expect(await firstBreach(redelivering)).toMatch(/no longer counts/);
  });

  it('a review that forwards only its marker', async () => {
    expect(await firstBreach(without(({ isReview }) => isReview))).toMatch(/settled, but would take/);
  });

  it('an element that never expires', async () => {
    const postdating = tampering('candidates', (record) => {
      const candidate = decodeCandidate(record.value);
      return [candidate.kind ? record : { ...record, value: encodeCandidate({ ...candidate, timestamp: 2 ** 42 }) }];
    });
    expect(await firstBreach(postdating)).toMatch(/no longer counts/);
  });

  it('a solution that does not say what it dropped', async () => {
    const silent = tampering('solutions', (record) => [
      { ...record, value: Buffer.from(JSON.stringify({ ...JSON.parse(`${record.value}`), removed: [] })) },
    ]);
    expect(await firstBreach(silent)).toMatch(/invariant 3: .* and without \[\] is not/);
  });
});
