import { describe, expect, it, vi } from 'vitest';
import type { Objective } from '../../../../src/core/objective.js';
import { coverage } from '../../../../src/objectives/coverage.js';
import { MessageDecoder } from '../../../../src/records/messages/message-decoder.js';
import { CONVERTERS, debeziumTable } from '../../../support/debezium.js';
import { Dice, FUZZ_SCALE, PathComparison, watching } from '../support/fuzz.js';
import { decodeFully, outcomeOf, Schemas, spanOf } from '../support/messages.js';

const UNAVAILABLE = '__debezium_unavailable_value';
const mappedUnder = (path: string) => ({ id: `${path}.id`, weight: `${path}.weight`, items: `${path}.items` });
const watchedIds = () => watching('1', '2', '3', '{"id":1,"region":"east"}', '{"id":2,"region":"west"}');

/** A table with a random layout, and the input settings for it, which are now and then the wrong ones. */
async function randomTable(dice: Dice, converter, registry: Schemas) {
  const weight = dice.pick(['double', 'numeric', { decimal: 0 }, { decimal: 2 }]);
  const id = dice.pick(['int32', 'int64', 'int64', { decimal: 0 }]);
  const item = dice.pick(['string', 'string', 'int32', { decimal: 0 }]);
  const columns = { id, region: 'string', weight, items: dice.chance(0.1) ? 'json' : { array: item } };
  const [flatten, decimals] = [dice.chance(0.3), dice.pick(['precise', 'precise', 'double', 'string'] as const)];
  const key = dice.pick([['id'], ['region', 'id']]);
  const table = await debeziumTable({
    converter,
    columns,
    flatten,
    decimals,
    key,
    register: (schema) => registry.add(schema),
  });
  const path = [converter === 'json-with-schema' && 'payload', !flatten && 'after'].filter(Boolean).join('.');
  const input = {
    mode: dice.pick(['events', 'table'] as const),
    decimals: dice.pick([
      undefined,
      undefined,
      'text',
      2,
      { weight: 2, id: 0 },
      { items: 0, region: 'text' },
      { weight: 'text' },
    ] as const),
    limits: { maxRecordBytes: 10_000, maxDepth: dice.pick([64, 64, 64, 64, 3, 7]) },
    ...(path && dice.chance(0.3) ? { fields: mappedUnder(path) } : dice.pick([{}, { groupBy: 'region' }])),
  };
  const items = () => {
    if (dice.chance(0.05)) return item === 'string' ? [UNAVAILABLE] : [...Buffer.from(UNAVAILABLE)];
    return dice.some(3, () => (item === 'string' ? `i${dice.below(9)}` : dice.below(9)));
  };
  const row = () => ({
    id: dice.below(12),
    region: dice.pick(['east', 'west', 'east', 'west', 'é"', UNAVAILABLE]),
    weight: dice.chance(0.1) ? dice.pick([null, -26_258.96, 2 ** 50]) : dice.pick([0, 1234, dice.below(1e7) / 100]),
    items: items(),
  });
  const kinds = ['snapshot', 'create', 'create', 'update', 'update', 'delete', 'tombstone', 'heartbeat'];
  return { input, next: () => table[dice.pick(flatten ? kinds : [...kinds, 'truncate'])](row(), row()) };
}

/** Changes that keep JSON valid, and bear on what kind of envelope it is. */
const EDITS = [
  [
    /"op":"."/,
    ['"op":"d"', '"op":"t"', '"op":"x"', '"OP":"c"', '"op":"\\u0064"', '"x":1', '$&,"op":"d"', '$&,"items":[]'],
  ],
  [/"after":/, ['"After":', '"after":null,"x":', '"__deleted":true,$&', '"items":["top"],$&']],
  [/"__deleted":"false"/, ['"__deleted":true', '"__deleted":"true"', '"__DELETED":"true"', '"__deleted":null']],
  [
    /"weight":/,
    ['"Weight":', '"weight":"1234","x":', '"weight":"BNI=","x":', '"weight":{"scale":2,"value":"BNI="},"x":'],
  ],
  [/}$/, [',"x":1}', ',"schema":null}', '} ']],
  [/^\{("schema":.*),("payload":.*)\}$/, ['{$2,$1}', '{"schema":null,$2}']],
] as const;

describe.each(CONVERTERS)('in %s', (converter) => {
  it('the fast paths agree with the ordinary one', async () => {
    const dice = new Dice(converter.length);
    const total = { fast: 0, ordinary: 0, error: 0 };
    for (let tables = 0; tables < 30 * FUZZ_SCALE; tables++) {
      const registry = new Schemas();
      const { input, next } = await randomTable(dice, converter, registry);
      const paths = new PathComparison({ input, registry, watched: dice.chance(0.8) ? watchedIds() : undefined });
      for (let left = 50; left > 0; left--) {
        let { key, value } = next();
        if (value && converter !== 'avro' && dice.chance(0.3)) {
          const [pattern, forms] = dice.pick(EDITS);
          value = Buffer.from(String(value).replace(pattern, dice.pick(forms)));
        }
        if (value && dice.chance(0.2))
          value = dice.damage(value, Math.max(0, value.length - dice.pick([50, 450, 9999])));
        if (key && dice.chance(0.05)) key = dice.damage(key);
        await paths.check({ key, value });
      }
      for (const outcome in total) total[outcome] += paths.counts[outcome];
    }
    expect(Math.min(...Object.values(total))).toBeGreaterThan(150);
  });

  it.each([
    [{ decimal: 2 }, ['id'], false],
    ['numeric', ['region', 'id'], false],
    ['double', ['id'], true],
  ])('a weight of %j with the key %j is turned down without being parsed', async (weight, key, flatten) => {
    const [registry, watched] = [new Schemas(), watchedIds()];
    const columns = { id: 'int64', region: 'string', weight, items: { array: 'string' } };
    const table = await debeziumTable({ converter, columns, key, flatten, register: (schema) => registry.add(schema) });
    const screen = { mayStore: () => true, turnsDownItems: vi.fn(() => true) };
    const input = { mode: 'table', decimals: converter === 'json' ? 2 : undefined } as const;
    const decoder = new MessageDecoder({
      objective: coverage() as Objective,
      input,
      registry,
      watched,
      screenOf: () => screen,
    });
    const decode = async (message) => outcomeOf(await decodeFully(decoder, spanOf(message)));
    const row = (id: number) => ({ id, region: 'east', weight: 12.34, items: ['x'] });
    expect(await decode(table.create(row(1)))).toHaveProperty('weight', 12.34);

    const has = vi.spyOn(watched, 'has');
    for (const message of [
      table.update(row(8), row(8)),
      table.tombstone(row(9)),
      ...(flatten ? [] : [table.delete(row(9))]),
    ]) {
      expect(await decode(message)).toEqual({ kind: 'turned-down' });
    }
    expect(screen.turnsDownItems.mock.calls).toEqual([[12.34, expect.anything()]]);
    expect(has).not.toHaveBeenCalled();
  });
});
