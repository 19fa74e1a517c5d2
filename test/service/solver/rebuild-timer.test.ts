import { expect, it } from 'vitest';
import { RebuildTimer } from '../../../src/service/solver/rebuild-timer.js';

it('a rebuild gathers steady withdrawals, and comes soon after the last', () => {
  let now = 0;
  const timer = new RebuildTimer({ now: () => now } as never, { isDue: false });
  const engine = (needsRebuild: boolean) => ({ problem: { target: 1 }, needsRebuild }) as never;
  timer.refreshed(engine(false), 2000);
  const dueAfterWithdrawal = (at: number) => {
    now = at;
    timer.outdate();
    timer.refreshed(engine(true), undefined);
    return timer.dueAt;
  };
  expect([0, 1500, 7000, 9000].map(dueAfterWithdrawal)).toEqual([2000, 3500, 9000, 10_000]);
});
