import { describe, expect, it } from 'vitest';
import { createRandom, type Random, randomBelow, shuffled } from '../../../src/core/search/random.js';
import { frame } from '../../../src/records/messages/registry/framing.js';
import { FormatError } from '../../../src/service/runtime/errors.js';
import { AvroFormat } from '../../../src/service/formats/avro.js';
import { decodeCandidate, encodeCandidate } from '../../../src/service/formats/candidate.js';
import { type ChangelogEntry, decodeEntry, encodeEntry } from '../../../src/service/formats/changelog.js';
import {
  decodeSolutionPart,
  encodeJsonSolution,
  encodeSolution,
  SolutionTable,
} from '../../../src/service/formats/solution.js';
import type { PublishedSolution } from '../../../src/service/monitor.js';
import { partitionOf } from '../../../src/service/topics/partitioner.js';

const solutionFormat = new AvroFormat('solution-v3');
const ENCODERS = { JSON: encodeJsonSolution, Avro: (part) => frame(7, solutionFormat.encode(part)) };

const CANDIDATE = {
  group: 'Zürich "west"',
  element: { id: '__proto__', weight: 1e-300, payload: ['a', '\ud800', '00501'] },
  inputPartition: 5,
  inputOffset: 2 ** 45,
};

const guess = { from: -3, to: 2 ** 30, guess: Infinity, elements: 1, weight: 2, value: 3, fullness: 0, closed: false };
const ENTRIES: ChangelogEntry[] = [
  {
    kind: 'manifest',
    key: [],
    value: { fingerprint: { target: '5' }, partitions: 2, inputTopicId: 'x', candidatesTopicId: null },
  },
  { kind: 'progress', key: [], value: { offset: 2 ** 40, groups: 1, fullAt: null } },
  {
    kind: 'element',
    key: ['a","b', '\0'],
    value: { order: 3, weight: 0.1, payload: '[1]', places: [{ from: -(2 ** 30), to: 4, set: 1 }] },
  },
  { kind: 'element', key: ['g', 'gone'], value: null },
  { kind: 'guess', key: ['g', -3], value: guess },
  { kind: 'answers', key: ['g', 0], value: { answer: [1, 5], bicriteria: [] } },
];

function solutionOf(sequence: number, ids: string[]): PublishedSolution {
  const bicriteria = { guess: 2, gamma: 1, value: 3, weight: 1, elements: ids.slice(0, ids.length / 2) };
  const figures = { target: 5, budget: null, value: 5, weight: 2, guesses: 3, storedWeight: 9, storedElements: 4 };
  return {
    group: 'g',
    sequence,
    timestamp: 1e12,
    status: 'met',
    ...figures,
    elements: ids,
    bicriteria,
    limited: false,
    notes: [],
    ...{
      settled: false,
      lowerBound: 1.5,
      upperBound: null,
      gap: 1 / 3,
      total: 8,
      unreachable: 2,
      estimate: 0.7,
      asOf: 1e12 - 5,
      stable: true,
    },
    ...{ added: ids.slice(600), removed: ids.slice(900).map((id) => `gone ${id}`) },
  };
}

describe('candidates and changelog records', () => {
  it('come back as they were written', () => {
    expect(decodeCandidate(encodeCandidate(CANDIDATE))).toEqual(CANDIDATE);
    for (const entry of ENTRIES) expect(decodeEntry(encodeEntry(entry))).toEqual(entry);
  });

  it('refuse a list whose length lies', () => {
    const { key, value } = encodeEntry(ENTRIES.at(-1)!);
    const lying = Buffer.concat([value!.subarray(0, 2), Buffer.of(0xfe, 0xff, 0xff, 0xff, 0x0f), value!.subarray(3)]);
    expect(() => decodeEntry({ key, value: lying })).toThrow(FormatError);
  });
});

it('a solution in Avro may have fields that a later release adds', () => {
  const [{ key, value }] = encodeSolution(solutionOf(1, ['a']), {
    encoder: ENCODERS.Avro,
    maxBytes: 1e6,
    formerParts: 0,
  }).messages;
  expect(decodeSolutionPart({ key, value: Buffer.concat([value, Buffer.of(0, 2, 1)]) })).toMatchObject(
    solutionOf(1, ['a']),
  );
});

describe.each(Object.entries(ENCODERS))('solutions in %s', (_, encoder) => {
  const ids = Array.from({ length: 500 }, (_, index) => `é\n${index}`);
  const encode = (solution: PublishedSolution) => encodeSolution(solution, { encoder, maxBytes: 1000, formerParts: 0 });

  it('split into parts that fit, and join in any order', () => {
    const { messages } = encode(solutionOf(1, ids));
    expect(messages.length).toBeGreaterThan(5);
    expect(new Set(messages.map(({ key }) => String(key))).size).toBe(messages.length);
    for (const { key, value } of messages) expect(key!.length + value!.length).toBeLessThanOrEqual(1000);
    const table = new SolutionTable();
    const joined = shuffled(messages, createRandom(1)).flatMap((each) => table.add(decodeSolutionPart(each)!) ?? []);
    expect(joined).toEqual([solutionOf(1, ids)]);
  });

  it('never mix the parts of two sequences', () => {
    const [older, newer] = [encode(solutionOf(1, ids)), encode(solutionOf(2, ids.toReversed()))];
    const table = new SolutionTable();
    const mixed = [...older.messages.slice(1), ...newer.messages.slice(1), older.messages[0]!, newer.messages[0]!];
    expect(mixed.flatMap((each) => table.add(decodeSolutionPart(each)!) ?? [])).toEqual([
      solutionOf(2, ids.toReversed()),
    ]);
  });
});

describe('damaged bytes', () => {
  function mutate(random: Random, original: Buffer): Buffer {
    const bytes = [...original];
    for (let edits = 1 + randomBelow(random, 3); edits > 0; edits--) {
      const at = randomBelow(random, bytes.length + 1);
      const hugeCount = [0xff - randomBelow(random, 2), 0xff, 0xff, 0xff, randomBelow(random, 128)];
      const inserted = [[], [randomBelow(random, 256)], hugeCount][randomBelow(random, 3)]!;
      bytes.splice(at, random() < 0.1 ? Infinity : randomBelow(random, 2), ...inserted);
    }
    return Buffer.from(bytes);
  }

  const solution = (encoder) =>
    encodeSolution(solutionOf(1, ['a', 'b']), { encoder, maxBytes: 1e6, formerParts: 0 }).messages;
  const readSolution = (message) => new SolutionTable().add(decodeSolutionPart(message)!);

  it.each([
    [
      'candidate',
      [{ key: Buffer.from('g'), value: encodeCandidate(CANDIDATE) }],
      ({ value }) => decodeCandidate(value),
    ],
    ['changelog record', ENTRIES.map(encodeEntry), decodeEntry],
    ['JSON solution', solution(ENCODERS.JSON), readSolution],
    ['Avro solution', solution(ENCODERS.Avro), readSolution],
  ])('of a %s give a value or a FormatError', (_, messages, decode) => {
    const random = createRandom(5);
    let refused = 0;
    for (let round = 0; round < 3000; round++) {
      const { key, value } = messages[round % messages.length]!;
      const damaged =
        value && random() < 0.8 ? { key, value: mutate(random, value) } : { key: mutate(random, key!), value };
      try {
        decode(damaged);
      } catch (error) {
        if (!(error instanceof FormatError)) throw error;
        refused++;
      }
    }
    expect(refused).toBeGreaterThan(1500);
  });
});

describe('partitionOf', () => {
  // The hashes in the tests of Apache Kafka's Utils.murmur2.
  it.each([
    ['21', -973932308],
    ['foobar', -790332482],
    ['a-little-bit-long-string', -985981536],
    ['a-little-bit-longer-string', -1486304829],
    ['abc', 479470107],
  ])("hashes %s as Kafka's Java client does", (key, hash) => {
    expect(partitionOf(Buffer.from(key), 2 ** 31)).toBe(hash & 0x7fffffff);
  });
});
