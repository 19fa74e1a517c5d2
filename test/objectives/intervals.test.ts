import { expect, test } from 'vitest';
import { createRandom, randomBelow } from '../../src/core/search/random.js';
import { Engine, intervals } from '../../src/index.js';
import { allSubsets, leastWeight } from '../support/instances.js';
import { intervalsOf } from './formulas.js';
import { refusal } from './refusal.js';

const elementOf = (payload) => ({ id: String(payload), weight: 1, payload });

test.each([100, 75])('covers %d per cent at the weight that brute force finds', (share) => {
  for (let seed = 1; seed <= 6; seed++) {
    const random = createRandom(seed);
    const shifts = Array.from({ length: 9 }, (_, id) => {
      const start = randomBelow(random, 24);
      return { id, weight: 1 + randomBelow(random, 9), interval: [start, start + randomBelow(random, 12)] };
    });
    const engine = new Engine({ objective: intervals(), target: `${share}%`, epsilon: 0.1 });
    for (const shift of shifts) engine.offer(shift);
    const subsets = allSubsets(shifts, (set) => intervalsOf(set, 1));
    expect(engine.finish().weight).toBe(leastWeight(subsets, (intervalsOf(shifts, 1) * share) / 100));
  }
});

test('a set of thousands of stretches gives true gains, also once long intervals swallow them', () => {
  const random = createRandom(1);
  const [family, covered, gains] = [intervals().createSets(), new Uint8Array(60_000), new Float64Array(1)];
  const wrong = [];
  for (let step = 0; step < 6000; step++) {
    const start = randomBelow(random, 50_000);
    const end = start + randomBelow(random, step > 4000 && step % 100 === 0 ? 10_000 : 4);
    family.load(elementOf([start, end]));
    family.gains(Int32Array.of(0), 1, gains);
    if (gains[0] !== covered.subarray(start, end).filter((cell) => cell === 0).length) wrong.push(step);
    family.add(0);
    covered.fill(1, start, end);
  }
  expect(wrong).toEqual([]);
});

test('the incidence is over the covered segments, and is declined where it would be huge', () => {
  const { starts, items, values } = intervals().incidence(
    [
      [0, 4],
      [3, 5],
      [7, 7],
      [9, 11],
    ].map(elementOf),
  );
  expect([starts, items, values].map((list) => [...list])).toEqual([
    [0, 2, 4, 4, 5],
    [0, 1, 1, 2, 3],
    [3, 1, 1, 2],
  ]);
  expect(intervals().incidence(Array.from({ length: 4000 }, (_, size) => elementOf([-size, size])))).toBeUndefined();
});

const MARCH = Date.UTC(2026, 2, 1) / 1000;

test.each([
  [
    ['6', 14n],
    [6, 14],
  ],
  [{ start: -2.5, end: -2.5 }, [-2.5, -2.5]],
  [
    ['2026-03-01T06:00Z', '2026-03-01T09:00:00.5+01:00'],
    [MARCH + 21_600, MARCH + 28_800.5],
  ],
  [
    ['2026-02-28 19:00:00-05', '2026-03-01 05:45+0530'],
    [MARCH, MARCH + 900],
  ],
  ['2026-03-01/2026-03-01T24:00', [MARCH, MARCH + 86_400]],
  [
    [new Date(1000), '1970-01-01T00:00:02Z'],
    [1, 2],
  ],
  [
    ['9:30', '25:00:01'],
    [34_200, 90_001],
  ],
])('reads the interval %o', (raw, interval) => expect(intervals().parse(raw)).toEqual(interval));

test.each([
  [[14, 6], /ends at 6, before its start at 14/],
  [['22:00', '06:00'], /past midnight, give dates/],
  [['2026-02-30', '2026-03-05'], /start must be a number or an ISO time/],
  [['2026-03-01', '2026-03-01T25:00'], /end must be/],
  [['03/01/2026', '04/01/2026'], /start must be/],
  [['2026-03-01T06:00', '2026-03-01T09:00Z'], /start is a time with no zone, but its end is a time with a zone/],
  [[6, '14:00'], /start is a number/],
  [[6, null], /missing-field: the interval's end is missing/],
  [[6, Infinity], /finite/],
  [[1, 2, 3], /a start and an end/],
])('refuses the interval %j', (raw, message) => expect(refusal(intervals(), raw)).toMatch(message));

test('says once that a time with no zone is read as UTC', () => {
  const notes = [];
  const objective = intervals({ note: (text) => notes.push(text) });
  objective.parse(['2026-03-01T06:00Z', '2026-03-01T07:00Z']);
  expect(notes).toEqual([]);
  for (const hour of ['07', '08']) objective.parse(['2026-03-01T06:00', `2026-03-01T${hour}:00`]);
  expect(notes).toEqual([expect.stringContaining('UTC')]);
});
