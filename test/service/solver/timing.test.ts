import { describe, expect, it } from 'vitest';
import { Timing } from '../../../src/service/solver/timing.js';

function afterCommit(refreshMs: number) {
  const clock = { time: 0, now: () => clock.time };
  const timing = new Timing({ clock, settings: { service: { commitIntervalMs: 200, maxCandidateLag: 100 } } });
  timing.committed(refreshMs);
  timing.searched();
  return { clock, timing };
}

describe("the solver's timing", () => {
  it('commits once an interval, or at once when the screens would pause', () => {
    const { clock, timing } = afterCommit(100);
    expect([timing.commitIn('keeping-up', 49), timing.commitIn('behind', 50)]).toEqual([200, 0]);
    clock.time = 200;
    expect(timing.commitIn('keeping-up', 1)).toBe(0);
  });

  it('rests after a long refresh only while the screen has use for the time', () => {
    const { clock, timing } = afterCommit(100);
    clock.time = 900;
    expect(timing.commitIn('behind', 1)).toBeGreaterThan(0);
    expect(timing.commitIn('paused', 1)).toBe(0);
    clock.time = 1000;
    expect(timing.commitIn('behind', 1)).toBe(0);
  });

  it.each([
    [1000, 0],
    [999, 200],
  ])('after a backlog of %d ms, lets its last candidates wait for %d ms', (backlogMs, waitMs) => {
    const { clock, timing } = afterCommit(0);
    timing.commitIn('behind', 1);
    clock.time = backlogMs;
    timing.committed(0);
    expect(timing.commitIn('keeping-up', 1)).toBe(waitMs);
    clock.time += 150;
    expect(timing.commitIn('keeping-up', 1)).toBe(50);
  });

  it('searches freely when idle, and now and then under a backlog', () => {
    const { timing } = afterCommit(0);
    expect([timing.searchIn('keeping-up'), timing.searchIn('behind')]).toEqual([0, 2000]);
  });
});
