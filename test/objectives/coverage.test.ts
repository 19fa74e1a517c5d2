import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fromSource } from '../../src/core/state/pool-source.js';
import { coverage } from '../../src/objectives/coverage.js';
import { Dice } from '../records/messages/support/fuzz.js';
import { RUNS } from '../support/instances.js';

const SETS = 100;

test.each([3, 15, 16, 31, 300])('the bit masks agree with hash sets, for elements of up to %i items', (longest) => {
  const dice = new Dice(longest);
  const universe = Array.from({ length: 4 * longest }, (_, item) => `item ${item}`);
  const family = coverage().createSets();
  const sets = Array.from({ length: SETS }, () => new Set());
  const range = (first, count) => Array.from({ length: count }, (_, at) => first + at);
  const answers = { true: 0, false: 0 };

  for (let step = 0; step < 300; step++) {
    const payload = dice.shuffle(universe).slice(0, 1 + dice.below(longest));
    const gains = sets.map((set) => payload.filter((item) => !set.has(item)).length);
    family.load({ id: `e${step}`, weight: 1, payload });
    const first = dice.below(SETS);
    const asked = range(first, 1 + dice.below(SETS - first));
    const most = Math.max(...asked.map((set) => gains[set]));
    for (const least of [0, most - 0.5, most, most + 0.01, dice.below(longest), Infinity]) {
      const answer = family.anyGainReaches(first, first + asked.length, least);
      expect(answer).toBe(most > 0 && most >= least);
      answers[answer]++;
    }
    const found = new Float64Array(128);
    family.gains(Int32Array.from(dice.shuffle(asked)), asked.length, found);
    expect(asked.map((set) => found[set])).toEqual(asked.map((set) => gains[set]));

    const receiving = range(0, SETS).filter(() => dice.chance(0.3));
    family.addToSets(Int32Array.from(receiving), receiving.length);
    for (const set of receiving) for (const item of payload) sets[set].add(item);
    expect(family.valueOfUnion(asked)).toBe(new Set(asked.flatMap((set) => [...sets[set]])).size);

    if (!dice.chance(0.2)) continue;
    const count = 1 + dice.below(45);
    const [from, to] = dice.shuffle([dice.below(50 - count), 50 + dice.below(51 - count)]);
    const emptied = dice.chance(0.3)
      ? range(0, SETS).filter((set) => set < from || set >= from + count)
      : range(to, count);
    family.clear(emptied);
    for (const set of emptied) sets[set] = new Set();
    family.copySets(from, to, count);
    for (let at = 0; at < count; at++) sets[to + at] = new Set(sets[from + at]);
  }
  expect(Math.min(answers.true, answers.false)).toBeGreaterThan(500);
});

test("a pool's incidence does not depend on the pools before it", () => {
  const payloads = fc.uniqueArray(fc.constantFrom(...'abcdefghij'), { maxLength: 4 });
  const change = fc.record({ added: fc.array(payloads), dropEvery: fc.integer({ min: 1, max: 9 }), turn: fc.nat(5) });
  const options = { values: new Map(Object.entries({ a: 0, b: 2.5 })) };
  fc.assert(
    fc.property(fc.array(change, { minLength: 2 }), (changes) => {
      const [remembering, source] = [coverage(options), {}];
      let pool = [];
      for (const { added, dropEvery, turn } of changes) {
        pool = pool.filter((_, index) => (index + 1) % dropEvery !== 0);
        pool = pool.concat(added.map((payload) => ({ id: 'e', weight: 1, payload })));
        // An engine never does this, but the result must hold up.
        if (turn === 0) pool.reverse();
        expect(remembering.incidence(fromSource(pool, source))).toEqual(coverage(options).incidence([...pool]));
      }
    }),
    RUNS,
  );
});
