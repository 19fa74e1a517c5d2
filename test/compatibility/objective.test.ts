import { fileURLToPath } from 'node:url';
import ts from 'typescript';
import { beforeEach, expect, test } from 'vitest';
import { createRandom, randomBelow } from '../../src/core/search/random.js';
import { checkObjective, coverage, Engine, radius } from '../../src/index.js';
import { objectiveFromModule } from '../../src/objectives/define.js';
import { copierOf, released, used } from './released-objective.js';

const random = createRandom(1);
const records = Array.from({ length: 120 }, (_, id) => ({
  id,
  weight: 1 + randomBelow(random, 3),
  items: Array.from({ length: 4 }, () => `i${randomBelow(random, 30)}`),
}));

function run(objective, options = {}) {
  const engine = new Engine({ objective, target: '100%', effort: 0.001, ...options });
  for (const record of records) engine.offer(record);
  return engine;
}

beforeEach(() => used.clear());

test("an objective in the released form compiles against today's types", { timeout: 120_000 }, () => {
  const path = fileURLToPath(new URL('released-objective.ts', import.meta.url));
  const options = { strict: true, module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ES2023, types: ['node'] };
  const program = ts.createProgram([path], options);
  const faults = program.getSemanticDiagnostics(program.getSourceFile(path));
  expect(faults.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n'))).toEqual([]);
});

test.each([
  ['as it is', released, {}],
  ['from a module', objectiveFromModule({ default: released }, 'mine.js'), {}],
  ['with a pin', released, { pinned: [0] }],
])('%s, it has its accelerators used', (_, objective, options) => {
  const engine = run(objective, options);
  expect(engine.solution()).toMatchObject({ status: 'met', value: 30 });
  const known = { bytes: Buffer.from('i1'), spans: Int32Array.of(0, 2), count: 1 };
  for (let miss = 0; miss < 4000; miss++) engine.turnsDownItems(1, known);
  const onSets = 'gainsReaching anyGainReaches addToSets copySets valueOfUnion loadRoughly loadItemBytes snapshot';
  expect([...used]).toEqual(expect.arrayContaining(onSets.split(' ')));
});

test("its selection's accelerators are used", () => {
  run({ ...released, monotone: false }, { target: 20 }).solution();
  expect([...used]).toEqual(expect.arrayContaining(['gainAtMost', 'clone']));
  expect(() => checkObjective(released, records, { rounds: 6 })).not.toThrow();
});

test('the built-in sets still show their accelerators to a wrapper in the released form', () => {
  for (const objective of [coverage(), radius({ references: [{ id: 'a', point: [0, 0] }], within: 1 })]) {
    expect(copierOf(objective.createSets())).toBeTypeOf('function');
  }
});
