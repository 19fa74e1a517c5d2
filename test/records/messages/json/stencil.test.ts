import { afterEach, beforeAll, describe, expect, it, vi } from 'vitest';
import { coverage } from '../../../../src/objectives/coverage.js';
import { FieldMapping } from '../../../../src/records/fields/mapping.js';
import { UNAVAILABLE } from '../../../../src/records/fields/unavailable.js';
import { stencils } from '../../../../src/records/messages/json/stencil/cutter.js';
import { JsonFastPath } from '../../../../src/records/messages/json/fast-path.js';
import { Stencil } from '../../../../src/records/messages/json/stencil/stencil.js';
import { Dice, FUZZ_SCALE, PathComparison, watching } from '../support/fuzz.js';

/** More than it takes for a stencil to be cut. */
const WARM_UP = 2010;
const WEIGHTS = ['0', '7', '100', '2.5', '0.30000000000000004', '4294967297', '9007199254740993', '-0', '-3', '1e3'];

const STATUSES = [
  ...['closed', 7, null, ['ab'], {}, 'x'.repeat(40), UNAVAILABLE.toUpperCase()],
  ...[UNAVAILABLE, [UNAVAILABLE], { [UNAVAILABLE]: 1 }, btoa(UNAVAILABLE), [...Buffer.from(UNAVAILABLE)]],
];

beforeAll(() => stencils.load());
afterEach(() => vi.restoreAllMocks());

/** Counts the records that fit a stencil from now on. */
function countFits() {
  const { fit } = Stencil.prototype;
  const seen = { fits: 0 };
  vi.spyOn(Stencil.prototype, 'fit').mockImplementation(function (...record) {
    const count = fit.apply(this, record);
    if (count >= 0) seen.fits++;
    return count;
  });
  return seen;
}

/** The values that a layout is filled with: plain ones without dice. */
function valuesOf(dice?: Dice) {
  const pick = (...choices) => (dice ? dice.pick(choices) : choices[0]);
  const text = () =>
    JSON.stringify(pick('ab', 'e7', 'x'.repeat(15), 'x'.repeat(16), 'y'.repeat(33), 'z'.repeat(4097), 'é', '', 'a"b'));
  const integer = () => pick('12', '0', '7', '1234567890123456789', '-7', '1.0', '007');
  const list = (item, comma) => Array.from({ length: pick(2, 1, 3, 9, 28, 0) }, item).join(comma);
  const name = () => (dice?.chance(0.05) ? text() : JSON.stringify('abcdefghijklmnopqr'.slice(pick(16, 0, 2, 17))));
  const number = () => (dice?.chance(0.05) ? integer() : pick('5', '95', '0', '123456789012345678'));
  const word = () => pick('true', 'false', 'null');
  return {
    text: name,
    integer: number,
    weight: () => pick('3', '41', '0.25', pick(...WEIGHTS)),
    word,
    texts: (comma = ',') => list(name, comma),
    integers: (comma = ',') => list(number, comma),
    status: () => (dice?.chance(0.3) ? JSON.stringify(dice.pick(STATUSES)) : '"ab"'),
    flag: () => (dice?.chance(0.1) ? word() : 'true'),
    op: () => pick('c', 'c', 'c', 'u', 'd'),
  };
}

const LAYOUTS = [
  ['compact JSON', {}, (v) => `{"id":${v.text()},"weight":${v.weight()},"items":[${v.texts()}]}`],
  ["Python's spacing and numbers", {}, (v) => `{"items": [${v.integers(', ')}], "id": ${v.integer()}}\r`],
  [
    'a group, and fields that nothing reads',
    { groupBy: 'g' },
    (v) => `{"é":[${v.word()},{"n":${v.weight()}}],"g":${v.text()},"id":1,"items":[${v.texts()}],"t":${v.text()}}`,
  ],
  [
    'fields that where reads',
    { where: { status: ['ab', 'qr'], 'more.open': true } },
    (v) => `{"id":${v.text()},"status":${v.status()},"more":{"open":${v.flag()}},"items":[${v.texts()}]}`,
  ],
  [
    "a table's change events",
    { mode: 'table' },
    (v) =>
      `{"before":null,"after":{"weight":${v.weight()},"items":[${v.texts()}]},"source":{"lsn":${v.integer()}},"op":"${v.op()}"}`,
  ],
] as const;

describe.each(LAYOUTS)(
  'with a stencil for %s, each record is read as the ordinary path reads it',
  (_, input, write) => {
    const plain = { key: 'k', value: Buffer.from(write(valuesOf())) };

    async function warmPaths() {
      const paths = new PathComparison({ input, watched: watching('e7', 'r', '95') });
      for (let count = 0; count < WARM_UP; count++) await paths.check(plain);
      const seen = countFits();
      // With where, only the decoder that watches ids has a fast path.
      const readers = 'where' in input ? 1 : 2;
      /** The plain record in between keeps the stencil in use. Returns whether the other one fitted. */
      return async (value) => {
        // After a record that is no event, the first plain one only leads back to the path for events.
        if (input.mode === 'table') await paths.check(plain);
        seen.fits = 0;
        await paths.check(plain);
        expect(seen.fits).toBe(readers);
        await paths.check({ key: 'k', value });
        return seen.fits > readers;
      };
    }

    it('with other values, whole or damaged', async () => {
      const [check, dice] = [await warmPaths(), new Dice(3)];
      let fitted = 0;
      for (let count = 0; count < 2000 * FUZZ_SCALE; count++) {
        const value = Buffer.from(write(valuesOf(dice)));
        if (await check(dice.chance(0.4) ? dice.damage(value) : value)) fitted++;
      }
      expect(fitted).toBeGreaterThan(300);
    });

    it('with a telling byte in any place', async () => {
      const check = await warmPaths();
      let fitted = 0;
      for (let at = 0; at < plain.value.length; at++) {
        for (const byte of Buffer.from('\0\n\x1f !",-./019:E[\\]ae{}\x7f\x80\xff', 'latin1')) {
          if (await check(Buffer.from(plain.value).fill(byte, at, at + 1))) fitted++;
        }
      }
      expect(fitted).toBeGreaterThan(20);
    });
  },
);

describe('a stencil', () => {
  const recordOf = (items) => JSON.stringify({ id: 'a', items });

  function warmReader() {
    let shown;
    const turnsDownItems = (_, { bytes, spans, count }) => {
      shown = Array.from({ length: count }, (_, at) => bytes.toString('utf8', spans[2 * at], spans[2 * at + 1]));
      return true;
    };
    const path = new JsonFastPath(new FieldMapping(coverage(), {}), () => ({ mayStore: () => true, turnsDownItems }));
    const read = (bytes, start = 0, end = bytes.length) => (path.turnsDown(bytes, start, end) ? shown : undefined);
    for (let count = 0; count < WARM_UP; count++) read(Buffer.from(recordOf(['a', 'b'])));
    return read;
  }

  it('finds the items all through a large buffer, and leaves the longest records to the scan', () => {
    const [read, seen, dice] = [warmReader(), countFits(), new Dice(4)];
    const lengths = [1024, 1025, 5000, ...Array.from({ length: 3000 }, () => 1 + dice.below(20)), 1024];
    const lists = lengths.map((length) => Array.from({ length }, () => `item${dice.below(1000)}`));
    const bytes = Buffer.from(lists.map(recordOf).join(''));
    let at = 0;
    expect(lists.map((list) => read(bytes, at, (at += recordOf(list).length)))).toEqual(lists);
    expect(seen.fits).toBe(lists.length - 2);
  });

  it('does not take the next record for the rest of one that is cut off, nor old bytes for new ones', () => {
    const [read, bytes] = [warmReader(), Buffer.from(recordOf(['ab', 'cd']))];
    for (let end = 1; end < bytes.length; end++) expect(read(bytes, 0, end)).toBeUndefined();
    expect(read(bytes)).toEqual(['ab', 'cd']);
    bytes.write(recordOf(['a', 'bcd']));
    expect(read(bytes)).toEqual(['a', 'bcd']);
  });

  it('gives way to another when the layout changes for good', () => {
    const [read, seen] = [warmReader(), countFits()];
    for (let count = 0; count < 4100; count++) expect(read(Buffer.from('{"items":[1,2],"id":3}'))).toEqual(['1', '2']);
    expect(seen.fits).toBe(100);
  });
});
