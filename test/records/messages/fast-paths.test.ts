import { describe, expect, it } from 'vitest';
import { Engine } from '../../../src/core/engine.js';
import type { Objective } from '../../../src/core/objective.js';
import { coverage } from '../../../src/objectives/coverage.js';
import { cut } from '../../../src/objectives/cut.js';
import { MessageDecoder } from '../../../src/records/messages/message-decoder.js';
import { FRAME_LENGTH, frame } from '../../../src/records/messages/registry/framing.js';
import { AvroShapes } from './support/avro-records.js';
import { Dice, FUZZ_SCALE, PathComparison, watching } from './support/fuzz.js';
import { JSON_MAPPINGS, jsonRecord } from './support/json-records.js';
import { decodeFully, listOf, recordSchema, Schemas, spanOf, type TestMessage } from './support/messages.js';

const AVRO_MAPPINGS = [
  { fields: { items: 'serves.items' } },
  { fields: { weight: 'weight', items: 'serves.items' }, groupBy: 'region' },
  { fields: { items: 'serves.items' }, limits: { maxDepth: 3, maxRecordBytes: 200 } },
  { fields: { items: 'serves.items' }, groupBy: 'region', idFromKey: true },
];
const KEYS = ['k1', 'k2', 'k3', 'é', '"quoted"', '""', '"\\ud83d"', '{"id":7}', '{"a":1,"b":2}', '', null, '\x01'];
/** Ids that the records often have, in their keys or their values. */
const WATCHED = watching(
  ...'k1 é quoted 7 0 -7 😀 a"b 00501 9007199254740993'.split(' '),
  ...Array.from({ length: 300 }, (_, at) => `e${at}`),
);

function* jsonMessages(dice: Dice, mapping, count: number): Generator<TestMessage> {
  for (let index = 0; index < count; index++) {
    const value = Buffer.from(jsonRecord(dice, mapping, dice.pick([0, 0.02, 0.1]), `"e${index}"`));
    yield { value: dice.chance(0.4) ? dice.damage(value) : value, key: dice.pick(KEYS) };
  }
}

function* avroMessages(dice: Dice, registry: Schemas, schemas: number): Generator<TestMessage> {
  for (let index = 0; index < schemas; index++) {
    const shape = new AvroShapes(dice, dice.pick([0, 0.05, 0.1])).element();
    const write = registry.writer(shape.schema);
    for (let left = 50; left > 0; left--) {
      const value = write(shape.make()[0]);
      yield { value: dice.chance(0.4) ? dice.damage(value, FRAME_LENGTH) : value, key: dice.pick(KEYS) };
    }
  }
}

describe('a record that a fast path reads is the one that the ordinary path reads', () => {
  it('in JSON', async () => {
    const total = { fast: 0, ordinary: 0, error: 0 };
    for (const [seed, input] of [...JSON_MAPPINGS, { idFromKey: true }].entries()) {
      const paths = new PathComparison({ input, watched: seed % 2 === 0 ? WATCHED : undefined });
      for (const message of jsonMessages(new Dice(seed), input, 2000 * FUZZ_SCALE)) await paths.check(message);
      for (const outcome in total) total[outcome] += paths.counts[outcome];
    }
    expect(Math.min(...Object.values(total))).toBeGreaterThan(2000);
  });

  it.each([',', ', '])('in JSON as programs write it, with %j between values', async (comma) => {
    const dice = new Dice(comma.length);
    const paths = new PathComparison({ input: {} });
    const name = () => JSON.stringify('abcdefghijkl'.slice(dice.below(12)));
    for (let index = 0; index < 4000 * FUZZ_SCALE; index++) {
      const items = dice.some(dice.chance(0.01) ? 200 : 5, name).join(comma);
      const weight = dice.pick([0, 7, 100, 999_999_999, 4_294_967_297]);
      const fields = [`"id":${name()}`, `"weight":${weight}`, `"items":[${items}]`];
      const value = Buffer.from(`{${(dice.chance(0.1) ? dice.shuffle(fields) : fields).join(comma)}}`);
      await paths.check({ value: dice.chance(0.6) ? dice.damage(value) : value });
    }
    expect(Math.min(paths.counts.fast, paths.counts.error)).toBeGreaterThan(1000);
  });

  it.each(AVRO_MAPPINGS.map((input, seed) => ({ input, seed })))(
    'in Avro, with mapping $seed',
    async ({ input, seed }) => {
      const registry = new Schemas();
      const paths = new PathComparison({ input, registry, watched: seed % 2 === 1 ? WATCHED : undefined });
      for (const message of avroMessages(new Dice(seed), registry, 70 * FUZZ_SCALE)) await paths.check(message);
      expect(Math.min(...Object.values(paths.counts))).toBeGreaterThan(100);
    },
  );
});

it('the fast paths agree whatever byte stands at any place in a list of items', async () => {
  const registry = new Schemas();
  const write = registry.writer(recordSchema('R', { items: listOf('string'), id: 'int' }));
  const paths = new PathComparison({ input: {}, registry });
  for (const [value, from, to] of [
    [Buffer.from('{"items":["abcde", 12345,"z"],"id":1}'), 10, 26],
    [write({ items: ['abcde', 'z'], id: 1 }), FRAME_LENGTH, FRAME_LENGTH + 10],
  ] as const) {
    for (let at = from; at < to; at++) {
      for (let byte = 0; byte < 256; byte++) await paths.check({ value: Buffer.from(value).fill(byte, at, at + 1) });
    }
  }
  expect(paths.counts.fast).toBeGreaterThan(1000);
});

it('a fast path does not look under an Avro field that only resembles the mapped one', async () => {
  const registry = new Schemas();
  const fields = {
    id: 'int',
    serves: recordSchema('None', {}),
    SERVES: recordSchema('Some', { items: listOf('int') }),
  };
  const paths = new PathComparison({ input: AVRO_MAPPINGS[0], registry });
  await paths.check({
    value: registry.writer(recordSchema('R', fields))({ id: 1, serves: {}, SERVES: { items: [1] } }),
  });
  expect(paths.counts.error).toBe(1);
});

describe('with real engines behind the screen', () => {
  async function run(messages: TestMessage[], options, useFastPath: boolean) {
    const objective = coverage() as Objective;
    const engines = new Map<string, Engine>();
    let turnedDownFast = 0;
    const screenOf = (group: string) => {
      const engine = engines.get(group);
      const turnsDownItems = (weight, items) =>
        useFastPath && engine!.turnsDownItems(weight, items) && ++turnedDownFast > 0;
      return engine && { mayStore: (element) => engine.mayStore(element), turnsDownItems };
    };
    const decoder = new MessageDecoder({ objective, screenOf, ...options });
    const deadLetters: [number, string, string][] = [];
    for (const [offset, message] of messages.entries()) {
      const decoded = await decodeFully(decoder, spanOf(message));
      if (decoded.kind === 'error') deadLetters.push([offset, decoded.error.code, decoded.error.message]);
      if (decoded.kind !== 'element') continue;
      if (!engines.has(decoded.group)) engines.set(decoded.group, new Engine({ objective, target: 20, epsilon: 0.6 }));
      engines.get(decoded.group)!.offerElement(decoded.element);
    }
    const stored = [...engines].map(([group, engine]) => [group, engine.save().elements]);
    return { outcome: { stored, deadLetters }, turnedDownFast };
  }

  it.each(['JSON', 'Avro'])('%s stores the same elements and makes the same dead letters', async (format) => {
    const [dice, registry] = [new Dice(77), new Schemas()];
    const input = format === 'JSON' ? JSON_MAPPINGS[3] : AVRO_MAPPINGS[0];
    const messages = [...(format === 'JSON' ? jsonMessages(dice, input, 2500) : avroMessages(dice, registry, 50))];
    const fast = await run(messages, { input, registry }, true);
    const ordinary = await run(messages, { input, registry }, false);
    expect(fast.outcome).toEqual(ordinary.outcome);
    expect(fast.turnedDownFast).toBeGreaterThan(300);
    expect(fast.outcome.deadLetters.length).toBeGreaterThan(300);
  });
});

describe('everyday records take a fast path', () => {
  const registry = new Schemas();
  const json = '{"id":"a","weight":2.5,"items":["x",7]}';
  const nullable = { id: ['null', 'long'], weight: ['null', 'double'], items: ['null', listOf(['null', 'string'])] };

  it.each([
    ['compact JSON', json],
    ["Python's spacing and escapes", '{"id": "caf\\u00e9", "weight": 0.30000000000000004, "items": ["é"], "x": [{}]}'],
    ['indented JSON with a byte-order mark', `\uFEFF${JSON.stringify(JSON.parse(json), null, 2)}\n`],
    ['keys in upper case', json.toUpperCase()],
    ['a 19-digit id and no weight', '{"id":1234567890123456789,"items":[]}'],
    ['framed JSON', frame(registry.add('{}', 'JSON'), Buffer.from(json))],
    [
      'Avro with every field nullable',
      registry.writer(recordSchema('R', nullable))({ id: 1, weight: 2, items: ['x'] }),
    ],
  ])('%s', async (_, value) => {
    const paths = new PathComparison({ input: {}, registry });
    await paths.check({ value });
    expect(paths.counts.fast).toBe(1);
  });

  it('but not with a map of amounts for its items', async () => {
    const screenOf = () => ({ mayStore: () => true, turnsDownItems: () => true });
    const objective = { ...coverage(), parse: (raw) => raw } as Objective;
    const decoder = new MessageDecoder({ objective, input: {}, registry, screenOf });
    const kit = { id: 'a', items: { bolt: 4 } };
    const write = registry.writer(recordSchema('Kit', { id: 'string', items: { type: 'map', values: 'int' } }));
    for (const value of [JSON.stringify(kit), write(kit)]) {
      expect(await decodeFully(decoder, spanOf({ value }))).toHaveProperty('element.payload', { bolt: 4 });
    }
  });

  it('but not for an objective that cannot read item bytes', () => {
    const screenOf = () => ({ mayStore: () => true, turnsDownItems: () => true });
    const decoder = new MessageDecoder({ objective: cut() as Objective, input: {}, screenOf });
    expect(decoder.decode(spanOf({ value: '{"id":"a","edges":["b"]}' })).kind).toBe('element');
  });
});
