import { expect, test } from 'vitest';
import { createRandom } from '../../src/core/search/random.js';
import { Engine, facilityLocation } from '../../src/index.js';

const [CLASSES, EACH] = [10, 70];
const random = createRandom(1);
/** Positive numbers that are all alike, class by class. */
const rows = Array.from({ length: CLASSES * EACH }, (_, row) =>
  Array.from({ length: CLASSES }, (_, axis) => 5 + (axis === Math.floor(row / EACH) ? 1 : 0) + 0.3 * random()),
);
const elementAt = (row: number) => ({ id: String(row), weight: 1, payload: rows[row]! });

function plainValue(ids: readonly string[]): number {
  const cosine = (a: number[], b: number[]) =>
    a.reduce((sum, entry, at) => sum + entry * b[at]!, 0) / Math.hypot(...a) / Math.hypot(...b);
  return rows.reduce((sum, point) => sum + Math.max(...ids.map((id) => cosine(point, rows[Number(id)]!))), 0);
}

test.each([
  [CLASSES, []],
  [CLASSES, ['3']],
  [70, []],
])('sorted rows give a pick of %d from every class, across a restore, with pins %j', (budget, pinned) => {
  const problem = { objective: facilityLocation({ references: rows }), budget, effort: 0.02, pinned };
  let engine = new Engine(problem);
  for (const row of rows.keys()) {
    if (row === 333) engine = Engine.restore(problem, engine.save());
    const mayStore = engine.mayStore(elementAt(row));
    expect(engine.offerElement(elementAt(row)) && !mayStore).toBe(false);
  }
  const { elements, value } = engine.finish();
  expect(new Set(elements.map((id) => Math.floor(Number(id) / EACH))).size).toBe(CLASSES);
  expect(value).toBeCloseTo(plainValue(elements), 9);
});

test('no guess for more than f can be holds an element, and the others keep the guarantee', () => {
  const engine = new Engine({ objective: facilityLocation({ references: rows }), budget: CLASSES, effort: 0 });
  engine.offerAll(rows.map((vector, id) => ({ id, vector })));
  expect(engine.guesses().filter(({ guess, elements }) => guess > rows.length && elements > 0)).toEqual([]);
  expect(engine.solution().bicriteria!.value).toBeGreaterThan((1 - engine.problem.epsilon) * rows.length);
});

test('a sparse selection gains and loses what its formula says', () => {
  const { objective, base } = facilityLocation({ references: rows }).floor!({ count: 40 })!;
  const pool = [0, 1, 1, 2, 80, 81, 300, 699].map(elementAt);
  const [selection, members] = [objective.createSelection(pool), new Set<number>()];
  let value = 0;
  for (let step = 0; step < 60; step++) {
    const index = Math.floor(random() * pool.length);
    const isMember = members.delete(index) || !members.add(index);
    value += isMember ? -selection.loss(index) : selection.gain(index);
    selection[isMember ? 'remove' : 'add'](index);
    const chosen = [...members].map((at) => pool[at]!);
    expect(value).toBeCloseTo(objective.value(chosen), 9);
    // So many are asked for that the gains come to be kept up.
    for (const at of [...pool.keys()].filter((at) => !members.has(at)))
      expect(value + selection.gain(at)).toBeCloseTo(objective.value([...chosen, pool[at]!]), 9);
    if (chosen.length > 0) expect(base + value + 1e-9).toBeGreaterThan(plainValue(chosen.map(({ id }) => id)));
  }
});
