import { expect, it } from 'vitest';
import type { Clock } from '../../../src/service/runtime/clock.js';
import type { Horizon } from '../../../src/service/solver/horizon.js';
import { Stability } from '../../../src/service/solver/stability.js';

it('waits for a long search, unless later input starts it again', () => {
  let now = 0;
  const horizon = { offset: 5, accounted: { asOf: 100, checked: 5, movedAt: 100, isQuiet: true } };
  const work = { awaitedEpoch: undefined, reviewedEpoch: -1, isSearching: true, isShort: false, withdrawals: 0 };
  const stability = new Stability({ now: () => now } as Clock, horizon as Horizon, 1, work);
  for (; now < 100_000; now += 20) {
    stability.searched();
    // As when a proof has fetched bargains.
    if (now % 20_000 === 0) stability.changed();
    expect(stability.judge().stable).toBe(false);
  }
  Object.assign(horizon, { offset: 6, accounted: { asOf: 200, checked: 6, movedAt: 200, isQuiet: false } });
  stability.changed();
  expect(stability.judge()).toEqual({ stable: true, asOf: 100 });
});
