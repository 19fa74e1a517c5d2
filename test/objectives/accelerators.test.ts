import { describe, expect, test } from 'vitest';
import { acceleratorsOf } from '../../src/core/accelerators.js';
import { readElement } from '../../src/core/element.js';
import { Engine } from '../../src/core/engine.js';
import { residualOf } from '../../src/core/state/residual.js';
import { checkObjective } from '../../src/objectives/check.js';
import { CASES } from './cases.js';

const ON_BYTES = ['loadItemBytes', 'largestItemValue', 'snapshot', 'snapshotCost'];
const ON_ELEMENTS = ['gainsReaching', 'anyGainReaches', 'addToSets', 'copySets', 'valueOfUnion', 'loadRoughly'];

function offeredBy(objective, names = [...ON_ELEMENTS, ...ON_BYTES]) {
  const quick = acceleratorsOf(objective.createSets());
  return names.filter((name) => quick[name] !== undefined);
}

const labelled = (label) => CASES.find((each) => each.label === label).objective;

test('radius keeps every accelerator of coverage that does not read bytes', () => {
  const kept = offeredBy(labelled('radius, on the Earth'));
  expect(kept).toContain('copySets');
  expect(kept).toEqual(offeredBy(labelled('coverage, item values'), ON_ELEMENTS));
});

describe.each(CASES.filter(({ objective }) => offeredBy(objective).length > 0))(
  'with pins, $label',
  ({ objective, formula, recordsFor }) => {
    const records = recordsFor(3);
    const pins = records
      .slice(0, 2)
      .map((record) => readElement(objective, record.id, record.weight, record[objective.field]));
    const rest = residualOf({ objective, budget: 20 }, pins).objective;

    test('keeps every accelerator of its sets, and they agree with the formula', () => {
      expect(offeredBy(rest)).toEqual(offeredBy(objective));
      expect(() => checkObjective(rest, records.slice(2), { rounds: 8 })).not.toThrow();
    });

    test.each([{ budget: 14 }, { target: 0.9 * formula(records) }])('stores what it would without them', (goal) => {
      const createSets = () => Object.defineProperty(objective.createSets(), 'accelerators', { value: {} });
      const [quick, plain] = [objective, { ...objective, createSets }].map((objective) => {
        const engine = new Engine({ objective, ...goal, pinned: pins.map(({ id }) => id), effort: 0 });
        return [records.map((record) => engine.offer(record)), engine.solution(), engine.save()];
      });
      expect(quick).toEqual(plain);
    });
  },
);
