import { beforeAll, describe, expect, test, vi } from 'vitest';
import { Engine } from '../../src/core/engine.js';
import { Snapshots } from '../../src/core/guesses/snapshots.js';
import { createRandom, randomBelow } from '../../src/core/search/random.js';
import { coverage } from '../../src/objectives/coverage.js';
import { CountedSets, snapshots } from '../../src/objectives/coverage/counted-sets.js';

beforeAll(() => snapshots.load());

/** The items as a reader finds them, with other bytes between and after. */
function itemBytesOf(names, spare = 20) {
  const spans = new Int32Array(2 * names.length);
  let at = 0;
  names.forEach((name, item) => spans.set([++at, (at += Buffer.byteLength(name))], 2 * item));
  return { bytes: Buffer.from(`"${names.join('"')}${'x'.repeat(spare)}`), spans, count: names.length };
}

function familyOf(sets) {
  const family = new CountedSets();
  for (const [set, names] of sets.entries()) {
    family.load({ id: 'x', weight: 1, payload: [...names] });
    family.add(set);
  }
  return family;
}

const holding = (names) => familyOf([names]).snapshot([{ first: 0, count: 1, leastDensity: 0 }]);

describe('a snapshot of coverage sets', () => {
  test.each([
    { guessCount: 3, setsPerGuess: 1, mostItems: 4 },
    { guessCount: 20, setsPerGuess: 7, mostItems: 20 },
    { guessCount: 9, setsPerGuess: 21, mostItems: 250 },
    { guessCount: 12, setsPerGuess: 2, mostItems: 4, hasUniverse: true },
  ])('turns down exactly what no set wants, with %o', ({ guessCount, setsPerGuess, mostItems, hasUniverse }) => {
    const random = createRandom(guessCount);
    const names = Array.from({ length: 40 }, (_, item) => `${item}${['', 'é', '\0'][item % 3]}`.padEnd(item, '-'));
    const sets = Array.from({ length: guessCount * setsPerGuess }, () => new Set(names.filter(() => random() < 0.7)));
    const guesses = Array.from({ length: guessCount }, (_, guess) => ({
      first: guess * setsPerGuess,
      count: setsPerGuess,
      leastDensity: mostItems * (0.1 + random()),
    }));
    // It takes any gain, and here lacks a few items that the other sets have.
    if (hasUniverse) guesses.push({ first: sets.push(new Set(names.slice(2))) - 1, count: 1, leastDensity: 0 });
    const snapshot = familyOf(sets).snapshot(guesses);
    const seen = { true: 0, false: 0 };
    for (let round = 0; round < 1500; round++) {
      const weight = [0, 1, 1, 1, 3 * random(), 1e300][randomBelow(random, 6)];
      const length = 1 + randomBelow(random, mostItems);
      const items = Array.from({ length }, () => names[randomBelow(random, 41)] ?? 'unknown');
      const isWanted = guesses.some(({ first, count, leastDensity }) =>
        sets.slice(first, first + count).some((set) => {
          const gain = items.filter((item) => !set.has(item)).length;
          return gain > 0 && gain >= weight * leastDensity;
        }),
      );
      expect(snapshot.turnsDown(weight, itemBytesOf(items, round % 20))).toBe(!isWanted);
      seen[isWanted]++;
    }
    expect(Math.min(seen.true, seen.false)).toBeGreaterThan(200);
  });

  test('takes no name for another that it holds, however alike', () => {
    const held = [1, 8, 15, 16, 17, 32, 100].map((length) => 'a'.repeat(length));
    const snapshot = holding([...held, '\ud800']);
    for (const name of held) {
      expect(snapshot.turnsDown(1, itemBytesOf([name]))).toBe(true);
      const others = [`${name}\0`, `${name}aaa`, ...[...name].map((_, at) => [...name].with(at, 'b').join(''))];
      for (const other of others) expect(snapshot.turnsDown(1, itemBytesOf([other]))).toBe(false);
    }
    expect(snapshot.turnsDown(1, itemBytesOf(['\ufffd']))).toBe(false);
  });

  test.each(['', 'src/a/long/path/to/file.ts:'])('finds nearly all of many names like "%s7", and no other', (start) => {
    const names = Array.from({ length: 120_000 }, (_, item) => `${start}${item}`);
    const snapshot = holding(names.slice(0, 30_000));
    const isFound = names.map((name) => snapshot.turnsDown(1, itemBytesOf([name])));
    expect(isFound.lastIndexOf(true)).toBeLessThan(30_000);
    expect(isFound.filter(Boolean).length).toBeGreaterThan(29_980);
  });

  test('tells nothing past its limits, or once another has been taken', () => {
    const snapshot = holding(['a', 'b'.repeat(4000)]);
    expect(snapshot.turnsDown(1, itemBytesOf(new Array(1024).fill('a')))).toBe(true);
    expect(snapshot.turnsDown(1, itemBytesOf([...new Array(1024).fill('a'), 'c']))).toBe(false);
    expect(snapshot.turnsDown(1, itemBytesOf(new Array(9).fill('b'.repeat(4000))))).toBe(false);
    expect(snapshot.turnsDown(1, { bytes: Buffer.from('ac'.padEnd(40)), spans: [1, 2, 0, 1], count: 2 })).toBe(false);
    expect(holding(Array.from({ length: 3000 }, (_, item) => `${item}`.padEnd(4000)))).toBeUndefined();
    expect(snapshot.turnsDown(1, itemBytesOf(['a']))).toBe(true);
    holding(['c']);
    expect(snapshot.turnsDown(1, itemBytesOf(['c']))).toBe(false);
  });

  test.each([
    { target: 500 },
    { target: '95%' },
    { budget: 40 },
    { target: 500, epsilon: 0.2 },
    { target: 500, pinned: [0, 1] },
  ])('leaves an engine for %o with the state that it has without one', (goal) => {
    const random = createRandom(2);
    const [screened, plain] = [0, 1].map(() => new Engine({ objective: coverage(), ...goal }));
    const snapshot = vi.spyOn(CountedSets.prototype, 'snapshot');
    for (let id = 0; id < 30_000; id++) {
      // Late records are larger and have new items, so they are wanted after the first snapshot too.
      const length = 1 + randomBelow(random, random() < 0.002 ? 20 + id / 50 : 12);
      const items = Array.from({ length }, () => `i${Math.floor((600 + id / 100) * random())}`);
      const record = { id, weight: 1 + randomBelow(random, 2), items };
      if (!screened.turnsDownItems(record.weight, itemBytesOf(items))) screened.offer(record);
      plain.offer(record);
    }
    expect(snapshot.mock.results.filter(({ value }) => value).length).toBeGreaterThan(0);
    snapshot.mockRestore();
    expect(screened.save()).toEqual(plain.save());
  });
});

test.each([
  ['as often as its misses pay for, while they help', 0.9, 20],
  ['ever more seldom while they do not', 0, 5],
])('snapshots are taken %s', (_, hitShare, expected) => {
  const random = createRandom(1);
  const snapshot = vi.fn(() => ({ turnsDown: () => random() < hitShare }));
  const screen = new Snapshots({ snapshot, snapshotCost: 5000 }, () => []);
  for (let misses = 0; misses < 100_000; misses++) {
    while (screen.turnsDown(1, undefined));
    screen.noteMiss();
  }
  expect(snapshot).toHaveBeenCalledTimes(expected);
});
