import { describe, expect, test } from 'vitest';
import { readElement } from '../../src/core/element.js';
import { Engine } from '../../src/core/engine.js';
import { checkObjective } from '../../src/objectives/check.js';
import { CASES } from './cases.js';

const SEEDS = [1, 2, 3];

describe.each(CASES)('$label', ({ objective, formula, recordsFor }) => {
  const elementOf = (record) => readElement(objective, record.id, record.weight, record[objective.field]);

  test('has the value of its formula', () => {
    for (const records of SEEDS.map(recordsFor)) {
      for (const size of [0, 1, 2, 5, 12, records.length]) {
        const set = records.slice(0, size);
        expect(objective.value(set.map(elementOf))).toBeCloseTo(formula(set), 7);
      }
    }
  });

  test('passes checkObjective', () => {
    for (const seed of SEEDS) {
      expect(() => checkObjective(objective, recordsFor(seed), { seed, rounds: 12 })).not.toThrow();
    }
  });

  if (objective.incidence ?? objective.demands)
    test('gives the search a matrix with the same value', () => {
      const records = recordsFor(5);
      const { starts, items, values, amounts, needs } = (objective.incidence ?? objective.demands)(
        records.map(elementOf),
      );
      for (const size of [1, 4, 10, records.length]) {
        const totals = values.map(() => 0);
        items.subarray(0, starts[size]).forEach((item, at) => (totals[item] += amounts?.[at] ?? 1));
        const value = values.reduce((sum, worth, item) => sum + worth * Math.min(totals[item], needs?.[item] ?? 1), 0);
        expect(value).toBeCloseTo(formula(records.slice(0, size)), 7);
      }
    });

  test('meets a target through the engine, and decides alike after a restore', () => {
    const records = recordsFor(4);
    const problem = { objective, target: 0.8 * formula(records.slice(0, 4)), effort: 0.05 };
    const engine = new Engine(problem, { autoRefresh: false });
    for (const record of records.slice(0, 15)) engine.offer(record);
    engine.refresh();
    const restored = Engine.restore(problem, JSON.parse(JSON.stringify(engine.save())), { autoRefresh: false });
    for (const record of records.slice(15)) expect(restored.offer(record)).toBe(engine.offer(record));
    expect(restored.guesses()).toEqual(engine.guesses());

    const { status, value, elements } = engine.finish();
    expect(status).toBe('met');
    expect(value).toBeCloseTo(formula(records.filter(({ id }) => elements.includes(id))), 7);
  });
});
