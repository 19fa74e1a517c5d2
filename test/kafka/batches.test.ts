import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { StreamcoverError } from '../../src/core/errors.js';
import { encodeBatch } from '../../src/kafka/batches/encode.js';
import { AT, CONTROL, TRANSACTIONAL } from '../../src/kafka/batches/format.js';
import { batchOf, CODECS, decodeAll, decoderOf, recordBytes, wrap } from './batch-builder.js';

const SEED = 20_211;
const PACKED = Object.keys(CODECS).filter((codec) => codec !== 'none');

const bytes = fc
  .tuple(fc.uint8Array({ maxLength: 40 }), fc.integer({ min: 1, max: 12 }))
  .map(([piece, times]) => Buffer.concat(Array(times).fill(piece)));
const field = fc.option(bytes);
const codec = fc.constantFrom(...Object.keys(CODECS));
const message = fc.record({
  key: field,
  value: field,
  timestampDelta: fc.integer({ min: -(2 ** 30), max: 2 ** 30 }),
  headers: fc.dictionary(fc.constantFrom('a', 'trace', 'é'), bytes),
});
const messages = fc.array(message, { minLength: 1, maxLength: 6 });
const edits = fc.array(fc.tuple(fc.nat(), fc.oneof(fc.constantFrom(0, 1, 0x7f, 0x80, 0xff), fc.nat(255))), {
  minLength: 1,
  maxLength: 4,
});

function edited(original: Buffer, changes: [number, number][]) {
  const copy = Buffer.from(original);
  for (const [at, byte] of changes) copy[at % copy.length] = byte;
  return copy;
}

const single = (baseOffset: number, options = {}) => batchOf([{ value: 'v' }], { baseOffset, ...options });

describe('well-formed batches', () => {
  test('give the records that were written, from any offset, cut off anywhere, in steps of any size', () => {
    const batches = fc.array(fc.record({ records: messages, codec, gap: fc.nat(3) }), { minLength: 1, maxLength: 5 });
    const property = fc.property(batches, fc.nat(8), fc.nat(200), fc.nat(2000), (written, from, cut, budget) => {
      let baseOffset = 0;
      const parts = written.map(({ records, codec, gap }) => {
        const expected = records.map(({ key, value, timestampDelta, headers }, index) => ({
          offset: baseOffset + index,
          timestamp: timestampDelta,
          key,
          value,
          headers: Object.entries(headers).map(([key, value]) => ({ key, value })),
        }));
        const batch = batchOf(records, { codec, baseOffset, span: records.length + gap });
        baseOffset += records.length + gap;
        return { batch, expected, end: baseOffset };
      });
      const whole = Buffer.concat(parts.map(({ batch }) => batch));
      const fetched = whole.subarray(0, Math.max(0, whole.length - cut));
      let length = 0;
      const complete = parts.filter(({ batch }) => (length += batch.length) <= fetched.length);

      const decoder = decoderOf(fetched, { from });
      const found = [];
      while (!decoder.exhausted) {
        const { records, unreadable } = decoder.take(budget + 1);
        expect(unreadable).toEqual([]);
        while (records.next()) {
          found.push(records.record());
          expect(records.header!(Buffer.from('é'))).toEqual(found.at(-1).headers.find(({ key }) => key === 'é')?.value);
        }
      }
      expect(found).toEqual(complete.flatMap(({ expected }) => expected).filter(({ offset }) => offset >= from));
      expect(decoder.offset).toBe(Math.max(from, complete.at(-1)?.end ?? 0));
    });
    fc.assert(property, { seed: SEED, numRuns: 100 });
  });

  test('are written byte for byte as kafkajs writes them', () => {
    const property = fc.property(messages, (records) => {
      const ours = records.map(({ key, value, headers }) => ({
        key,
        value,
        headers: Object.entries(headers).map(([key, value]) => ({ key, value })),
      }));
      const theirs = recordBytes(records.map((record) => ({ ...record, timestampDelta: 0 })));
      expect(encodeBatch(ours, 0).subarray(AT.records).equals(theirs)).toBe(true);
    });
    fc.assert(property, { seed: SEED, numRuns: 200 });
  });

  test('hold only committed records, however producers interleave and wherever reading starts', () => {
    const step = fc.record({ producerId: fc.nat(2), action: fc.constantFrom('send', 'send', 'commit', 'abort') });
    const endings = [0, 1, 2].map((producerId) => ({ producerId, action: 'commit' }));
    const property = fc.property(fc.array(step, { maxLength: 30, size: 'max' }), fc.nat(10), (steps, from) => {
      const open: number[][] = [[], [], []];
      const [committed, aborted] = [[], []];
      const log = [...steps, ...endings].map(({ producerId, action }, baseOffset) => {
        const header = { baseOffset, producerId, attributes: TRANSACTIONAL };
        if (action === 'send') {
          open[producerId].push(baseOffset);
          return batchOf([{ key: Buffer.alloc(4), value: 'v' }], header);
        }
        const sent = open[producerId].splice(0);
        if (action === 'commit') committed.push(...sent);
        else if (sent.length > 0 && baseOffset >= from) aborted.push({ producerId, firstOffset: sent[0] });
        const key = Buffer.of(0, 0, 0, action === 'commit' ? 1 : 0);
        return batchOf([{ key, value: Buffer.alloc(6) }], { ...header, attributes: TRANSACTIONAL | CONTROL });
      });
      const { offsets } = decodeAll(Buffer.concat(log.slice(from)), { from, aborted });
      expect(offsets).toEqual(committed.filter((offset) => offset >= from).sort((a, b) => a - b));
    });
    fc.assert(property, { seed: SEED, numRuns: 300 });
  });

  test('move the position when they are empty', () => {
    expect(decodeAll(wrap(Buffer.alloc(0), { count: 0, span: 5 }))).toMatchObject({ records: [], nextOffset: 5 });
  });

  test('give records that outlive the fetch', () => {
    const fetched = single(0);
    const { records } = decodeAll(fetched);
    fetched.fill(0);
    expect(records[0].value.toString()).toBe('v');
  });
});

describe('the limit on unpacked size', () => {
  test.each(PACKED)('is exact for %s', (codec) => {
    const records = [{ value: Buffer.alloc(300_000, 'ab') }];
    const size = recordBytes(records).length;
    const fetched = Buffer.concat([batchOf(records, { codec }), single(1)]);
    expect(decodeAll(fetched, { limit: size }).offsets).toEqual([0, 1]);
    expect(decodeAll(fetched, { limit: size - 1 })).toMatchObject({ offsets: [1], unreadable: [{ tooLarge: true }] });
  });

  test.each([
    ['snappy that claims 4 GB', 2, 'ffffffff0f00', true],
    ['snappy that claims one byte and holds four', 2, '010c61626364', false],
    ['zstd that claims 2 GB and holds one byte', 4, '28b52ffda0ffffff7f09000061', false],
    ['zstd whose blocks repeat a byte for 13 MB', 4, `28b52ffd0038${'02001061'.repeat(99)}03001061`, true],
    ['lz4 with a match of 2 MB', 3, `04224d18607073471f00001f610100${'ff'.repeat(8000)}00106100000000`, true],
    ['the same in a block of 64 KB', 3, `04224d18604082471f00001f610100${'ff'.repeat(8000)}00106100000000`, false],
  ])('holds against %s', (_, attributes, hex, tooLarge) => {
    expect(decodeAll(wrap(Buffer.from(hex, 'hex'), { attributes }))).toMatchObject({ unreadable: [{ tooLarge }] });
  });

  test('applies to a fetch too, which is unpacked a part at a time', () => {
    const records = [{ value: Buffer.alloc(500_000) }];
    const batches = [0, 1, 2, 3].map((baseOffset) => batchOf(records, { codec: 'zstd', baseOffset }));
    expect(decoderOf(Buffer.concat(batches)).take(600_000).nextOffset).toBe(2);
  });
});

describe('damaged batches', () => {
  test('are set aside whole when their records are wrong, and the next batch is read', () => {
    const property = fc.property(messages, codec, edits, fc.boolean(), (records, codec, changes, beforePacking) => {
      const { number, pack } = CODECS[codec];
      const plain = recordBytes(records);
      const body = beforePacking ? pack(edited(plain, changes)) : edited(pack(plain), changes);
      const damaged = wrap(body, { count: records.length, attributes: number });
      const { offsets, unreadable, nextOffset } = decodeAll(Buffer.concat([damaged, single(records.length)]));

      expect(nextOffset).toBe(records.length + 1);
      if (unreadable.length === 0) return void expect(offsets).toEqual([...Array(nextOffset).keys()]);
      expect(offsets).toEqual([records.length]);
      expect(unreadable).toMatchObject([{ firstOffset: 0, lastOffset: records.length - 1 }]);
      expect(unreadable[0].bytes.equals(damaged)).toBe(true);
    });
    fc.assert(property, { seed: SEED, numRuns: 1500 });
  });

  test('never give a changed record, whichever byte of a fetch is hit', () => {
    const fetched = Buffer.concat(Object.keys(CODECS).map((codec, offset) => single(offset, { codec })));
    const property = fc.property(edits, (changes) => {
      try {
        for (const { value } of decodeAll(edited(fetched, changes)).records) expect(value.toString()).toBe('v');
      } catch (error) {
        if (!(error instanceof StreamcoverError)) throw error;
      }
    });
    fc.assert(property, { seed: SEED, numRuns: 1500 });
  });

  test('cannot skip good records with a wrong last offset', () => {
    const damaged = single(1);
    damaged.writeInt32BE(1_000_000, AT.lastOffsetDelta);
    expect(decodeAll(Buffer.concat([single(0), damaged, single(2)]))).toMatchObject({
      offsets: [0, 2],
      unreadable: [{ firstOffset: 1, lastOffset: 1, reason: 'its checksum is wrong' }],
    });
    expect(decodeAll(Buffer.concat([single(0), damaged]))).toMatchObject({ nextOffset: 1, unreadable: [] });
    expect(decodeAll(damaged, { from: 1 })).toMatchObject({ nextOffset: 2, unreadable: [{ lastOffset: 1 }] });
  });

  test('name an old message format and an unknown codec', () => {
    const old = single(0);
    old[AT.magic] = 1;
    expect(decodeAll(old).unreadable[0].reason).toContain('message format 1');
    expect(decodeAll(single(0, { attributes: 5 })).unreadable[0].reason).toContain('compression type 5');
  });
});

test.each([
  [1_798_200_427_717n, 1_798_200_427_717_000_001n],
  [1_798_200_427_717_000_001n, 1_798_200_427_717n],
  [2n ** 63n - 1n, 1_798_200_427_717n],
])('a timestamp in nanoseconds leaves its neighbours exact, from %s to %s', (base, other) => {
  const times = [base, other, other + 1n, base];
  const batch = wrap(recordBytes(times.map((time) => ({ timestampDelta: String(time - base), value: 'a' }))), {
    count: times.length,
    baseTimestamp: base,
  });
  expect(decodeAll(batch).records.map(({ timestamp }) => timestamp)).toEqual(times.map(Number));
});
