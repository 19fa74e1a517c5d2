import { describe, expect, it } from 'vitest';
import { RecordError } from '../../../../src/core/errors.js';
import { AvroCursor } from '../../../../src/records/messages/avro/cursor.js';
import { AvroReader } from '../../../../src/records/messages/avro/reader.js';
import { compileAvro } from '../../../../src/records/messages/avro/schema.js';
import { AvroShapes } from '../support/avro-records.js';
import { Dice, FUZZ_SCALE } from '../support/fuzz.js';
import { exactType, listOf, recordSchema } from '../support/messages.js';

const NO_FIELDS = { parts: 0, children: new Map() };
const long = (value: number | bigint) => exactType('long').toBuffer(value);

function readerFor(schema: unknown, wanted?) {
  const reader = new AvroReader(
    compileAvro({ text: JSON.stringify(schema), references: [] }),
    new AvroCursor(64),
    wanted,
  );
  return (...parts: Buffer[]) => {
    const bytes = Buffer.concat(parts);
    return reader.read(bytes, 0, bytes.length);
  };
}

const skipperFor = (type: unknown) => readerFor(recordSchema('Outer', { skipped: type }), NO_FIELDS);

describe('AvroReader', () => {
  it('reads and skips what avsc writes, for random schemas, and throws only RecordErrors on damaged bytes', () => {
    const dice = new Dice(5);
    let refused = 0;
    for (let round = 0; round < 400 * FUZZ_SCALE; round++) {
      const { schema, make } = new AvroShapes(dice, 0.3).any();
      const [type, read, skip] = [exactType(schema), readerFor(schema), skipperFor(schema)];
      for (let left = 8; left > 0; left--) {
        const [written, expected] = make();
        const bytes = type.toBuffer(written);
        expect(read(bytes)).toEqual(expected);
        expect(skip(bytes)).toStrictEqual({ skipped: undefined });
        try {
          const damaged = dice.damage(bytes);
          skip(damaged);
          read(damaged);
        } catch (error) {
          if (!(error instanceof RecordError)) throw error;
          refused++;
        }
      }
    }
    expect(refused).toBeGreaterThan(500);
  });

  it('reads lists in several blocks, with and without a size', () => {
    const blocks = [long(-2), long(2), long(7), long(8), long(1), long(9), long(0)];
    expect(readerFor(listOf('int'))(...blocks)).toEqual([7, 8, 9]);
    expect(skipperFor(listOf('int'))(...blocks)).toEqual({});
  });

  it.each([
    ['a list', listOf('string'), 'a count of 1099511627776, with 1 bytes left'],
    ['a map', { type: 'map', values: 'null' }, 'a count of 1099511627776'],
    ['a string', 'string', 'a length of 1099511627776'],
    ['a union', ['null', 'int'], 'an index of 1099511627776 among 2'],
  ])('refuses %s that lies about its size', (_, schema, reason) => {
    expect(() => readerFor(schema)(long(2 ** 40), long(0))).toThrow(reason);
    expect(() => skipperFor(schema)(long(2 ** 40), long(0))).toThrow(reason);
  });

  it('is not held up by endless values that take no bytes', () => {
    expect(skipperFor(listOf('null'))(long(2n ** 62n), long(0))).toEqual({});
    expect(() => readerFor(listOf('null'))(long(2n ** 62n), long(0))).toThrow(/more than 10\d{3} values/);

    let doubling = recordSchema('Level0', {});
    for (let level = 1; level < 60; level++)
      doubling = recordSchema(`Level${level}`, { a: doubling, b: doubling.name });
    expect(skipperFor(doubling)()).toEqual({});
  });

  it('limits the nesting of a recursive schema', () => {
    const chain = recordSchema('Link', { next: ['null', 'Link'] });
    expect(readerFor(chain)(long(1), long(0))).toEqual({ next: { next: null } });
    const endless = Buffer.alloc(100_000, 2);
    expect(() => readerFor(chain)(endless)).toThrow('deeper than the limit of 64');
    expect(() => skipperFor(chain)(endless)).toThrow('deeper than the limit of 64');
    expect(() => skipperFor(recordSchema('Loop', { self: 'Loop', other: 'int' }))(endless)).toThrow('deeper');
  });

  it('refuses bytes left over, a number past 64 bits and text that is not UTF-8', () => {
    expect(() => readerFor('int')(long(1), long(1))).toThrow('1 bytes are left over');
    expect(() => readerFor('long')(Buffer.alloc(10, 0xff), long(0))).toThrow('more than 64 bits');
    expect(() => readerFor('string')(long(1), Buffer.of(0xe9))).toThrow('not valid UTF-8');
  });

  it('takes the names that Java takes', () => {
    const side = { type: 'enum', name: 'Côté', symbols: ['SÜD'] };
    const schema = recordSchema('my-db.2024.Site', { größe: side, other: 'my-db.2024.Côté', ['__proto__']: 'int' });
    expect(Object.entries(readerFor(schema)(long(0), long(0), long(5)) as object)).toEqual([
      ['größe', 'SÜD'],
      ['other', 'SÜD'],
      ['__proto__', 5],
    ]);
  });

  it('keeps a map key named __proto__', () => {
    const map = readerFor({ type: 'map', values: 'int' })(long(1), long(9), Buffer.from('__proto__'), long(3), long(0));
    expect(Object.entries(map as object)).toEqual([['__proto__', 3]]);
  });

  it.each([
    [12345n, 2, 123.45],
    [-12345n, 2, -123.45],
    [12345678901234567890123n, 0, 12345678901234567890123n],
    [1234567890123456789_0000000000n, 10, 1234567890123456789n],
    [15n * 10n ** 29n, 30, 1.5],
  ])('reads the decimal %s at scale %s', (unscaled, scale, expected) => {
    const bytes = Buffer.from(BigInt.asUintN(128, unscaled).toString(16).padStart(32, '0'), 'hex');
    const schema = { type: 'fixed', name: 'Money', size: 16, logicalType: 'decimal', precision: 38, scale };
    expect(readerFor(recordSchema('Pair', { a: schema, b: 'Money' }))(bytes, bytes)).toEqual({
      a: expected,
      b: expected,
    });
  });
});
