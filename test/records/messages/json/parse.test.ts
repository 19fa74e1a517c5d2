import { isUtf8 } from 'node:buffer';
import { describe, expect, it } from 'vitest';
import { parseJson, parseJsonBytes, stringifyJson } from '../../../../src/records/messages/json/parse.js';
import { skipSpace, skipValue } from '../../../../src/records/messages/json/skip.js';
import { isUtf8Span } from '../../../../src/records/messages/utf8.js';
import { Dice, FUZZ_SCALE } from '../support/fuzz.js';
import { jsonRecord } from '../support/json-records.js';

const withCode = (code: string) => expect.objectContaining({ code });

function attempt(parse: () => unknown) {
  try {
    return { value: parse() };
  } catch (error) {
    return { error };
  }
}

describe('parseJson', () => {
  it('keeps whole numbers past 2^53 exact, and leaves all else as JSON.parse does', () => {
    const text = `{"id":1234567890123456789,"list":[-9007199254740993, 9007199254740991],
      "text":"a\\" 1234567890123456789","fraction":0.12345678901234567890,"power":12345678901234567890e-19}`;
    expect(parseJson(text)).toEqual({
      ...JSON.parse(text),
      id: 1234567890123456789n,
      list: [-9007199254740993n, 9007199254740991],
    });
  });

  it('finds the shortest such number wherever it starts', () => {
    for (let indent = 0; indent < 40; indent++) {
      expect(parseJson(`${' '.repeat(indent)}9007199254740993`)).toBe(9007199254740993n);
    }
  });

  it('keeps __proto__ as a field', () => {
    const record = parseJson('{"__proto__":{"id":12345678901234567890}}') as object;
    expect(Object.entries(record)).toEqual([['__proto__', { id: 12345678901234567890n }]]);
    expect(Object.getPrototypeOf(record)).toBe(Object.prototype);
  });

  it('does not take a long number for a key', () => {
    expect(() => parseJson('{1234567890123456789:1}')).toThrow(withCode('invalid-json'));
  });

  it('limits nesting, and does not count brackets in strings', () => {
    expect(parseJson('[["[[[["]]', 2)).toEqual([['[[[[']]);
    expect(() => parseJson('[[{}]]', 2)).toThrow(withCode('limit-exceeded'));
    expect(() => parseJson('['.repeat(5_000_000))).toThrow('deeper than the limit of 64');
  });

  it('is undone by stringifyJson', () => {
    const text = '{"id":1234567890123456789,"items":[-12345678901234567890,"1234567890123456789"]}';
    expect(stringifyJson(parseJson(text))).toBe(text);
  });
});

describe('parseJsonBytes', () => {
  it('drops a byte-order mark, and tells a real U+FFFD from bytes that are not UTF-8', () => {
    expect(parseJsonBytes(Buffer.from('\uFEFF"\uFFFD"'))).toBe('\uFFFD');
    expect(() => parseJsonBytes(Buffer.from('"café"', 'latin1'))).toThrow(withCode('invalid-encoding'));
  });

  it('limits the size', () => {
    const limits = { maxRecordBytes: 4, maxDepth: 9 };
    expect(parseJsonBytes(Buffer.from('12345'), 1, 5, limits)).toBe(2345);
    expect(() => parseJsonBytes(Buffer.from('12345'), 0, 5, limits)).toThrow('5 bytes, above the limit of 4');
  });
});

describe('on damaged input', () => {
  it('parseJson and the byte scanner agree with JSON.parse', () => {
    const dice = new Dice(1);
    const rounded = (value: unknown) =>
      JSON.stringify(value, (_, part) => (typeof part === 'bigint' ? Number(part) : part));
    let valid = 0;
    for (let round = 0; round < 5000 * FUZZ_SCALE; round++) {
      const bytes = dice.damage(Buffer.from(jsonRecord(dice, {}, 0.05)));
      const text = bytes.toString();
      const [theirs, ours] = [attempt(() => JSON.parse(text)), attempt(() => parseJson(text))];
      expect(rounded(ours.value), text).toBe(rounded(theirs.value));
      if (theirs.error) expect(ours.error).toHaveProperty('code', 'invalid-json');
      else valid++;

      const after = skipValue(bytes, skipSpace(bytes, 0, bytes.length), bytes.length, 64);
      const isScanned = after >= 0 && skipSpace(bytes, after, bytes.length) === bytes.length;
      const maySpurnSurrogate = !isScanned && /\\ud[89a-f]/i.test(text);
      if (!maySpurnSurrogate) expect(isScanned, text).toBe(!theirs.error && isUtf8(bytes));
    }
    expect(valid).toBeGreaterThan(500);
  });

  it("isUtf8Span agrees with Node's check at every boundary of the encoding", () => {
    const edges = [0x41, 0x7f, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc0];
    const tails = edges.flatMap((a) => [
      [a],
      ...edges.flatMap((b) => [
        [a, b],
        [a, b, 0x80],
        [a, b, 0xc0],
      ]),
    ]);
    const sequences = Array.from({ length: 129 }, (_, lead) =>
      tails.map((tail) => Buffer.of(0x7f + lead, ...tail)),
    ).flat();
    expect(sequences.filter((bytes) => isUtf8Span(bytes, 0, bytes.length) !== isUtf8(bytes))).toEqual([]);
  });
});
