// Rules on vectors, where the objective's quick ways must change no gain and break no rule.
import { expect, test } from 'vitest';
import { CappedSum } from '../../../src/core/rules/storing/capped-sum.js';
import { createRandom } from '../../../src/core/search/random.js';
import { Engine, facilityLocation } from '../../../src/index.js';

const [CLASSES, EACH] = [4, 50];
const random = createRandom(2);
/** Sorted by class. */
const records = Array.from({ length: CLASSES * EACH }, (_, row) => {
  const label = Math.floor(row / EACH);
  const vector = Array.from({ length: 8 }, (_, axis) => (axis === label ? 1 : 0) + random());
  return { id: String(row), label: `c${label}`, score: random(), vector };
});
const rows = records.map(({ vector }) => vector);
const cosine = (a: number[], b: number[]) =>
  a.reduce((sum, entry, at) => sum + entry * b[at]!, 0) / Math.hypot(...a) / Math.hypot(...b);
const plainValue = (vectors: number[][]) =>
  rows.reduce((sum, point) => sum + Math.max(...vectors.map((vector) => cosine(point, vector))), 0);

test.each([
  { budget: 20, atLeast: { label: 5 } },
  { budget: 100, atMost: { label: 4 }, pinned: ['3'] },
  { budget: 20, atLeast: { label: 4 }, atMost: { label: 6 }, bonus: { score: 0.05 }, given: [{ vector: rows[0]! }] },
  { target: 0.96 * rows.length, atLeast: { label: 4 }, atMost: { label: 9 } },
])('a search above the floor obeys the rules, and is about as good as one on f, case %#', (rules) => {
  const objective = facilityLocation({ references: rows });
  const [above, onF] = [0, Infinity].map((leastPool) => {
    let searches = 0;
    const floor: typeof objective.floor = (goal) => {
      const found = objective.floor!(goal)!;
      const createSelection: typeof objective.createSelection = (pool) => {
        searches++;
        return found.objective.createSelection(pool);
      };
      return { ...found, leastPool, objective: { ...found.objective, createSelection } };
    };
    const engine = new Engine({ objective: { ...objective, floor }, ...rules, effort: 0.02 });
    engine.offerAll(records);
    const solution = engine.finish();
    expect(searches > 0).toBe(leastPool === 0);
    return solution;
  });
  const chosen = above!.elements.map((id) => records[Number(id)]!);
  for (let label = 0; label < CLASSES; label++) {
    const count = chosen.filter((one) => one.label === `c${label}`).length;
    expect(count).toBeGreaterThanOrEqual(rules.atLeast?.label ?? 0);
    expect(count).toBeLessThanOrEqual(rules.atMost?.label ?? Infinity);
  }
  const bonus = chosen.reduce((sum, { score }) => sum + score * (rules.bonus?.score ?? 0), 0);
  const vectors = [...chosen, ...(rules.given ?? [])].map(({ vector }) => vector);
  expect(above!.status).toBe('met');
  expect(above!.value).toBeCloseTo(plainValue(vectors) + bonus, 9);
  expect(above!.value).toBeGreaterThan(rules.target ?? 0.998 * onF!.value);
  expect(above!.weight).toBeLessThanOrEqual(1.1 * onF!.weight);
});

test('a sum of parts spares only the gains that are too low, or that follow one that is enough', () => {
  const family = new CappedSum(
    Array.from({ length: CLASSES }, (_, label) => ({
      family: facilityLocation({ references: rows.slice(label * EACH, (label + 1) * EACH) }).createSets(),
      cap: 0.95 * EACH,
    })),
  );
  const sets = Int32Array.of(0, 1, 2, 3, 4, 5);
  const [exact, quick] = [new Float64Array(sets.length), new Float64Array(sets.length)];
  let spared = 0;
  for (const [row, payload] of rows.entries()) {
    const element = { id: String(row), weight: 1, payload };
    family.load(element);
    family.gains(sets, sets.length, exact);
    const least = exact.map((gain) => (random() < 0.5 ? gain : 2 * gain));
    const enough = { runLength: 3, gains: Float64Array.of(0.1 * random(), Infinity) };
    family.accelerators.loadLazily!(element);
    family.accelerators.gainsReaching!(sets, sets.length, quick, least, enough);
    for (const set of sets) {
      if (quick[set] === exact[set]) continue;
      const isSettled = set < 3 && quick.subarray(0, set).some((gain) => gain > enough.gains[0]!);
      expect([quick[set], isSettled || exact[set]! < least[set]!]).toEqual([0, true]);
      spared++;
    }
    if (row % 7 === 0) family.add(row % 5);
  }
  expect(spared).toBeGreaterThan(rows.length);
});
