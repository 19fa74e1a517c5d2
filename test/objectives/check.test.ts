import { describe, expect, test } from 'vitest';
import { checkObjective, ObjectiveCheckError } from '../../src/objectives/check.js';
import { coverage } from '../../src/objectives/coverage.js';
import { CASES } from './cases.js';

const records = CASES[0].recordsFor(1);
const sound = coverage();
const described = (value, more = {}) => ({ name: 'mine', field: 'items', monotone: true, value, ...more });

const delegating = (real, names: string[]) => Object.fromEntries(names.map((name) => [name, real[name].bind(real)]));
/** Coverage with some methods of its SetFamily or its Selection replaced. */
const faultySets = (replace) => ({
  ...sound,
  createSets() {
    const real = sound.createSets();
    return { ...delegating(real, ['load', 'gains', 'add', 'clear']), ...replace(real) };
  },
});
const faultySelection = (replace) => ({
  ...sound,
  createSelection(pool) {
    const real = sound.createSelection(pool);
    return Object.assign(Object.create(real), { clone: undefined }, replace(real));
  },
});

function failureOf(objective, options?) {
  try {
    checkObjective(objective, records, options);
  } catch (error) {
    return error;
  }
}

describe('checkObjective', () => {
  test.each([
    ['submodular', 'a square', described((set) => set.length ** 2)],
    ['submodular', 'a bonus that only large sets get', described((set) => set.length + Number(set.length > 12))],
    ['monotone', 'a wrong declaration', described((set) => set.length * (30 - set.length))],
    ['non-negative', 'an undeclared fall below zero', described((set) => 0 - set.length, { monotone: false })],
    ['empty-set', 'an offset', { ...sound, value: (set) => sound.value(set) + 1 }],
    ['value', 'a value that depends on order', described((set) => set[0]?.payload.length ?? 0)],
    ['value', 'NaN', { ...sound, value: (set) => (set.length > 2 ? NaN : sound.value(set)) }],
    ['parse', 'a payload that is not copied', { ...sound, parse: (raw) => raw }],
    ['parse', 'a payload that JSON loses', { ...sound, parse: (raw) => new Set(raw) }],
    ['parse', 'a parse that is not repeatable', { ...sound, parse: (raw) => raw.map((item) => `${item}!`) }],
    ['set-gains', 'a wrong singleton', faultySets((real) => ({ load: (element) => real.load(element) + 1 }))],
    ['set-gains', 'a clear that does nothing', faultySets(() => ({ clear() {} }))],
    ['set-gains', 'gains that are never written', faultySets(() => ({ gains() {} }))],
    ['set-gains', 'a quick test that always says no', faultySets(() => ({ anyGainReaches: () => false }))],
    ['set-gains', 'adding to only the first set', faultySets((real) => ({ addToSets: (sets) => real.add(sets[0]) }))],
    ['set-gains', 'a copy that does nothing', faultySets(() => ({ copySets() {} }))],
    ['set-gains', 'a wrong union', faultySets((real) => ({ valueOfUnion: (sets) => real.valueOfUnion(sets) + 1 }))],
    ['set-gains', 'sets that share a bit', faultySets((real) => ({ add: (set) => real.add(set % 32) }))],
    [
      'set-gains',
      'a set that disagrees with its formula',
      described((set) => Math.sqrt(set.length), { createSet: () => ({ gain: () => 1, add() {} }) }),
    ],
    [
      'restore',
      'rounding that depends on the number of a set',
      faultySets((real) => ({
        gains(sets, count, gains) {
          real.gains(sets, count, gains);
          for (const set of sets) gains[set] += set * 1e-14;
        },
      })),
    ],
    ['selection-gains', 'a remove that does nothing', faultySelection(() => ({ remove() {} }))],
    ['selection-gains', 'a wrong loss', faultySelection((real) => ({ loss: (index) => real.gain(index) }))],
    ['selection-gains', 'a clone that shares its state', faultySelection((real) => ({ clone: () => real }))],
  ])('fails the %s check on %s', (property, _, objective) => {
    const failure = failureOf(objective);
    expect(failure).toBeInstanceOf(ObjectiveCheckError);
    expect(failure.property).toBe(property);
  });

  test('passes the same wrappers with no fault planted', () => {
    expect(failureOf(faultySets(() => ({})))).toBeUndefined();
    expect(failureOf(faultySelection(() => ({})))).toBeUndefined();
  });

  test('names a counterexample, which the seed decides', () => {
    const messageFor = (seed) =>
      failureOf(
        described((set) => set.length ** 2),
        { seed },
      ).message;
    expect(messageFor(1)).toMatch(/^objective "mine" fails the submodular check: ".+" adds 3 to \{".+"\}, but only 1/);
    expect(messageFor(1)).toBe(messageFor(1));
    expect(messageFor(2)).not.toBe(messageFor(1));
  });

  test('refuses records and options that would prove nothing', () => {
    expect(() => checkObjective(sound, records.slice(0, 2))).toThrow('at least 3 records');
    expect(() => checkObjective(sound, [...records, records[0]])).toThrow('distinct ids');
    expect(() => checkObjective(sound, [{ id: 'a', items: [] }, { id: 'b' }])).toThrow('record 2: the field "items"');
    expect(() => checkObjective(sound, records, { rounds: 0 })).toThrow('rounds must be a whole number ≥ 1');
  });
});
