import { isDeepStrictEqual } from 'node:util';
import { describe, expect, it } from 'vitest';
import { AvroFormat } from '../../../src/service/formats/avro.js';
import { FormatError } from '../../../src/service/runtime/errors.js';
import { candidateFrom, decodeCandidate, encodeCandidate, headersOf } from '../../../src/service/formats/candidate.js';
import { changeOf, decodeEntry, encodeChange, encodeEntry, entryOf } from '../../../src/service/formats/changelog.js';
import { candidateInPlace, changeInPlace } from '../../../src/service/formats/in-place.js';
import { PayloadReader } from '../../../src/service/formats/payload-reader.js';
import { Dice, FUZZ_SCALE } from '../../records/messages/support/fuzz.js';
import { spanOf } from '../../records/messages/support/messages.js';

const PLAIN = ['a', 'it1', 'abcdefgh', 'abcdefghi', 'Zürich', '日本語', '__proto__', '\uFEFFa', 'x'.repeat(200)];
const NAMES = [...PLAIN, ...PLAIN, ...PLAIN, '', 'a","b', '\0', '\\'];
const ROUNDS = 6000 * FUZZ_SCALE;

function payloadFrom(dice: Dice) {
  if (dice.chance(0.15)) return dice.pick([[1.5, 2], { a: 1 }, 'text', 7, ['a', 1], [['a']], ['\ud800']]);
  return dice.some(6, () => dice.pick(NAMES));
}

function elementFrom(dice: Dice) {
  return { id: dice.pick(NAMES), weight: dice.pick([0, 1, 0.1, 1e300]), payload: payloadFrom(dice) };
}

const numberFrom = (dice: Dice) => dice.pick([0, 1, 63, 64, 70_000, 2 ** 31, 2 ** 46, 2 ** 50]);
const sourceFrom = (dice: Dice) => ({
  partition: dice.below(200),
  offset: numberFrom(dice),
  timestamp: dice.pick([-1, 0, 1.8e12]),
});
/** In either format. */
const originFrom = (dice: Dice) => ({
  inputPartition: dice.below(200),
  inputOffset: numberFrom(dice),
  ...(dice.chance(0.5) && {
    timestamp: sourceFrom(dice).timestamp,
    isReview: dice.chance(0.5),
    isBargain: dice.chance(0.5),
  }),
});
const rungFrom = (dice: Dice) => dice.pick([-(2 ** 30), -1, 0, 27, 2 ** 30]);

/** What is read in place must be what avsc and JSON.parse read, and must be nothing that they refuse. */
function compare(message, inPlace, ordinary): boolean {
  const found = inPlace(spanOf(message));
  if (found === undefined) return false;
  const expected = ordinary(message);
  if (!isDeepStrictEqual(found, expected)) expect(found).toEqual(expected);
  return true;
}

describe("reading the service's records in place", () => {
  it('agrees with avsc on candidates, whole and damaged', () => {
    const dice = new Dice(1);
    const counts = { whole: 0, damaged: 0 };
    const check = (value) => compare({ value }, candidateInPlace, () => decodeCandidate(value));
    for (let round = 0; round < ROUNDS; round++) {
      const value = encodeCandidate({ group: dice.pick(NAMES), element: elementFrom(dice), ...originFrom(dice) });
      counts.whole += check(value);
      counts.damaged += check(dice.damage(value));
    }
    expect(counts.whole).toBeGreaterThan(0.8 * ROUNDS);
    expect(counts.damaged).toBeGreaterThan(0.05 * ROUNDS);
  });

  it('agrees with avsc on elements and their tombstones, whole and damaged', () => {
    const dice = new Dice(2);
    const counts = { whole: 0, damaged: 0 };
    const check = (message) =>
      compare(message, changeInPlace, () => {
        const { kind, key, value } = decodeEntry(message);
        return kind === 'element' && changeOf(key, value);
      });
    for (let round = 0; round < ROUNDS; round++) {
      const places = dice.some(8, () => ({ from: rungFrom(dice), to: rungFrom(dice), set: dice.below(400) }));
      const element = { ...elementFrom(dice), order: numberFrom(dice), places };
      const change = { group: dice.pick(NAMES), id: element.id, element: dice.chance(0.2) ? null : element };
      const source = dice.chance(0.5) ? sourceFrom(dice) : undefined;
      const { key, value } = encodeEntry(entryOf({ ...change, source }));
      counts.whole += check({ key, value });
      counts.damaged += check({ key: dice.damage(key), value });
      counts.damaged += check({ key, value: dice.damage(value ?? Buffer.alloc(0)) });
    }
    expect(counts.whole).toBeGreaterThan(0.5 * ROUNDS);
    expect(counts.damaged).toBeGreaterThan(0.1 * ROUNDS);
  });

  it('leaves a record with an annex to avsc', () => {
    const element = { id: 'a', weight: 1, payload: ['x'], order: 0, places: [{ from: 0, to: 0, set: 0 }] };
    const isRead = (more) => {
      const source = { partition: 0, offset: 0, timestamp: 0, ...more };
      const candidate = candidateFrom('g', element, source);
      return [
        candidateInPlace(spanOf({ value: encodeCandidate(candidate), headers: headersOf(candidate) })),
        changeInPlace(spanOf(encodeChange({ group: 'g', id: 'a', element, source }))),
      ].map(Boolean);
    };
    expect(isRead({})).toEqual([true, true]);
    expect(isRead({ position: [7] })).toEqual([false, false]);
    expect(isRead({ checkedAt: 7 })).toEqual([false, false]);
  });

  it("leaves other kinds of record, and an element's key with another's value, to avsc", () => {
    const other = encodeEntry({ kind: 'answers', key: ['g', 0], value: { answer: [1], bicriteria: [] } });
    const { key } = encodeEntry({ kind: 'element', key: ['g', 'a'], value: null });
    for (const message of [other, { key, value: other.value }, { key: null, value: null }]) {
      expect(changeInPlace(spanOf(message))).toBeUndefined();
    }
  });
});

describe("writing the service's records in place", () => {
  const hex = (...parts) => parts.map((part) => part?.toString('hex')).join();
  /** Now and then larger than a slab, or not ASCII only at its very end. */
  const anyElementFrom = (dice: Dice) => {
    const long = () => [...new Array(dice.below(3000)).fill('item'), dice.pick(['a', 'é', '\x7f', '\x1f'])];
    return { ...elementFrom(dice), ...(dice.chance(0.02) && { payload: long() }) };
  };

  it('gives the bytes that avsc does for candidates, and later records leave them alone', () => {
    const [dice, first, second] = [new Dice(3), new AvroFormat('candidate'), new AvroFormat('candidate-v2')];
    const pairs = Array.from({ length: ROUNDS }, () => {
      const [group, element] = [dice.pick(NAMES), anyElementFrom(dice)];
      const origin = originFrom(dice);
      const flat = { group, ...element, payload: JSON.stringify(element.payload), ...origin };
      const expected =
        'timestamp' in origin
          ? second.encode({ version: 2, entry: { 'streamcover.Upsert': flat } })
          : first.encode({ version: 1, ...flat });
      return [encodeCandidate({ group, element, ...origin }), hex(expected)];
    });
    expect(pairs.filter(([own, expected]) => hex(own) !== expected)).toEqual([]);
  });

  it('gives the bytes that avsc does for elements and their tombstones', () => {
    const dice = new Dice(4);
    for (let round = 0; round < ROUNDS; round++) {
      const places = dice.some(8, () => ({ from: rungFrom(dice), to: rungFrom(dice), set: dice.below(400) }));
      const element = { ...anyElementFrom(dice), order: numberFrom(dice), places };
      const change = { group: dice.pick(NAMES), id: element.id, element: dice.chance(0.2) ? null : element };
      const source = dice.chance(0.5) ? sourceFrom(dice) : undefined;
      const [own, expected] = [encodeChange({ ...change, source }), encodeEntry(entryOf({ ...change, source }))];
      expect(hex(own.key, own.value)).toBe(hex(expected.key, expected.value));
    }
  });

  it('leaves nothing of a record that could not be written', () => {
    const candidateWith = (payload) => ({
      group: 'g',
      element: { id: 'a', weight: 1, payload },
      inputPartition: 0,
      inputOffset: 0,
    });
    expect(() => encodeCandidate(candidateWith([1n]))).toThrow(TypeError);
    expect(decodeCandidate(encodeCandidate(candidateWith(['b'])))).toEqual(candidateWith(['b']));
  });
});

describe('PayloadReader', () => {
  const read = (reader, text: string) => reader.read(Buffer.from(`["${text}"]`), 2, 2 + Buffer.byteLength(text));

  it('gives the right names after it has forgotten those that it knew', () => {
    const reader = new PayloadReader();
    for (let list = 0; list < 250; list++) {
      const names = ['often', ...Array.from({ length: 1000 }, (_, at) => `${list}-${at}`), 'often'];
      expect(read(reader, JSON.stringify(names)).join()).toBe(names.join());
    }
  });

  it('reads a list of any length', () => {
    const names = Array.from({ length: 1030 }, (_, at) => `n${at}`);
    for (const length of [0, 1, 1023, 1024, 1025]) {
      expect(read(new PayloadReader(), JSON.stringify(names.slice(0, length)))).toEqual(names.slice(0, length));
    }
  });

  it.each(['', '[', '["a', '["a"', '["a",', '["a",]', '["a"]]'])('refuses %j, whatever follows it', (text) => {
    expect(() => read(new PayloadReader(), text)).toThrow(FormatError);
  });
});
