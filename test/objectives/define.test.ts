import { describe, expect, test } from 'vitest';
import { Engine } from '../../src/core/engine.js';
import { RecordError, UsageError } from '../../src/core/errors.js';
import { coverage } from '../../src/objectives/coverage.js';
import { defineObjective, objectiveFromModule } from '../../src/objectives/define.js';
import { refusal } from './refusal.js';

const total = (elements) => elements.reduce((sum, { payload }) => sum + payload, 0);
const root = { name: 'root', field: 'amount', monotone: true, value: (elements) => Math.sqrt(total(elements)) };

describe('a module', () => {
  test.each([
    [{ root }, 'mine.mjs has no default export'],
    [{ default: () => root }, 'mine.mjs: an objective must be an object of the form'],
    [{ default: { ...root, name: '' } }, '"name" must be a non-empty string'],
    [{ default: { ...root, field: 'id' } }, '"field" must be a field other than "id"'],
    [{ default: { ...root, monotone: 'yes' } }, '"monotone" must be true or false'],
    [{ default: { ...root, value: 3 } }, '"value" must be a function, not 3'],
    [{ default: { ...root, value: undefined } }, 'needs a "value" function, a "createSet" function or both'],
    [{ default: { ...root, value: () => 1 } }, 'value([]) must be 0, not 1'],
    [{ default: { ...root, value: () => Math.max() } }, 'value returned -Infinity for the empty set'],
    [{ default: { ...root, value: async () => 0 } }, 'value returned a promise'],
    [{ default: { ...root, createSet: () => ({ gain: () => 1 }) } }, 'the functions "gain" and "add"'],
    [{ default: { ...root, settings: { table: {} } } }, '"settings" must be an object of strings'],
    [{ default: { ...coverage(), createSelection: undefined } }, 'needs "createSelection" too'],
  ])('is refused by name when it is wrong: %#', (namespace, message) => {
    const load = () => objectiveFromModule(namespace, 'mine.mjs');
    expect(load).toThrow(UsageError);
    expect(load).toThrow(message);
  });

  test.each([
    ['a description', { default: root }],
    ['a defined objective', { default: defineObjective(root) }],
    ['a description compiled to CommonJS', { default: { __esModule: true, default: root } }],
  ])('may export %s', (_, namespace) => {
    const engine = new Engine({ objective: objectiveFromModule(namespace, 'mine.mjs'), target: 3 });
    [1, 4, 2, 5].forEach((amount, id) => engine.offer({ id, amount }));
    expect(engine.finish()).toMatchObject({ status: 'met', value: 3, elements: ['1', '3'] });
  });

  test('keeps the code of a RecordError from another copy of the package', () => {
    const parse = () => {
      throw Object.assign(new Error('too long'), { code: 'limit-exceeded' });
    };
    const objective = objectiveFromModule({ default: { ...coverage(), parse } }, 'mine.mjs');
    expect(refusal(objective, [])).toBe('limit-exceeded: too long');
  });
});

describe('parse', () => {
  test('turns what it throws into a fault of the record', () => {
    const objective = defineObjective({ ...root, parse: (raw) => raw.length.toFixed() });
    expect(refusal(objective, 5)).toMatch(/^invalid-payload: objective "root" refused it: Cannot read/);
  });

  test('copies any JSON by default, and keeps odd names and long numbers', () => {
    const raw = JSON.parse('{"__proto__": {"a": [1, null]}}');
    const payload = defineObjective(root).parse(Object.assign(raw, { serial: 2n ** 63n }), 'x');
    expect(JSON.stringify(payload)).toBe('{"__proto__":{"a":[1,null]},"serial":"9223372036854775808"}');
    expect(payload['__proto__']).not.toBe(raw['__proto__']);
  });

  test('refuses what could not be stored', () => {
    const objective = defineObjective(root);
    const loop = [];
    loop.push(loop);
    expect(refusal(objective, new Set([1]))).toMatch('holds a Set, which JSON cannot store');
    expect(refusal(objective, [NaN])).toMatch('holds NaN');
    expect(refusal(objective, loop)).toMatch(/^limit-exceeded: amount is nested/);
    expect(refusal(objective, [new Array(1_000_000)])).toMatch(/^limit-exceeded: amount has 1000001 entries/);
    expect(refusal(defineObjective({ ...root, parse() {} }), 1)).toMatch('parse returned nothing');
  });

  test('must return its own result unchanged', () => {
    const objective = defineObjective({ ...root, parse: (cents) => cents / 100 });
    expect(() => objective.parse(250, 'x')).toThrow('parse must accept its own result');
  });
});

describe('a gain that is not a number', () => {
  test('is a fault of the record when the element alone has it', () => {
    const engine = new Engine({ objective: defineObjective(root), target: 2 });
    const offer = () => engine.offer({ id: 'debt', amount: -1 });
    expect(offer).toThrow(RecordError);
    expect(offer).toThrow('objective "root": value returned NaN for element "debt"');
    engine.offer({ id: 'cash', amount: 4 });
    expect(engine.finish().elements).toEqual(['cash']);
  });

  test('is a fault of the objective otherwise', () => {
    const createSet = (size = 0) => ({ gain: () => (size > 0 ? NaN : 1), add: () => size++ });
    const engine = new Engine({ objective: defineObjective({ ...root, value: undefined, createSet }), target: 2 });
    engine.offer({ id: 'a', amount: 1 });
    const offer = () => engine.offer({ id: 'b', amount: 1 });
    expect(offer).toThrow(UsageError);
    expect(offer).toThrow('objective "root": gain returned NaN for element "b"');
  });
});
