import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Account } from '../../src/core/account.js';
import {
  coverage,
  diverseCoverage,
  Engine,
  facilityLocation,
  intervals,
  radius,
  readElement,
} from '../../src/index.js';

const ITEMS = ['a', 'b', 'c', 'd', 'e', 'f'];
const POINTS = ITEMS.map((_, at) => [at % 3, at - 2]);
const point = fc.array(fc.integer({ min: -3, max: 3 }), { minLength: 2, maxLength: 2 });
const amounts = fc.dictionary(fc.constantFrom(...ITEMS), fc.integer({ min: 1, max: 3 }));
const dot = (a, b) => a[0] * b[0] + a[1] * b[1];
const references = POINTS.map((point, at) => ({ id: ITEMS[at], point, value: at }));

/** `rate` is how well a payload serves the item at a position, or undefined if it does not. */
const KINDS = [
  {
    objective: coverage({ needs: ITEMS, values: { a: 0, b: 3 } }),
    payload: fc.subarray(ITEMS),
    rate: (items, at) => (items.includes(ITEMS[at]) ? 1 : undefined),
  },
  {
    objective: coverage({ needs: Object.fromEntries(ITEMS.map((item, at) => [item, 1 + at])) }),
    payload: amounts,
    rate: (given, at) => given[ITEMS[at]],
  },
  {
    objective: radius({ references, within: 2, need: 2 }),
    payload: point,
    measure: (rate) => ({ distance: expect.closeTo(-rate, 9) }),
    rate: ([x, y], at) => {
      const distance = Math.sqrt((x - POINTS[at][0]) ** 2 + (y - POINTS[at][1]) ** 2);
      return distance <= 2 ? -distance : undefined;
    },
  },
  {
    objective: facilityLocation({ references: POINTS, ids: ITEMS, values: [0, 1, 2, 3, 4, 5], similarity: 'dot' }),
    payload: point,
    measure: (similarity) => ({ similarity }),
    rate: (vector, at) => (dot(vector, POINTS[at]) > 0 ? dot(vector, POINTS[at]) : undefined),
  },
];

describe.each(KINDS)('an account of $objective.name', ({ objective, payload, rate, measure }) => {
  const elements = fc
    .array(fc.tuple(fc.integer({ min: 1, max: 4 }), payload), { minLength: 1, maxLength: 6 })
    .map((all) => all.map(([weight, raw], at) => readElement(objective, `e${at}`, weight, raw)));
  const holds = (check) => fc.assert(fc.property(elements, check), { seed: 5, numRuns: 150 });
  const f = (set) => objective.value(set);

  it('gives each item to the best element, in whatever order they came', () =>
    holds((chosen) => {
      const expected = ITEMS.map((item, at) => {
        const rated = chosen.map(({ id, payload }) => ({ id, rate: rate(payload, at) }));
        const [best] = rated.filter(({ rate }) => rate !== undefined).sort((a, b) => b.rate - a.rate);
        return { item, element: best?.id ?? null, ...(best && measure?.(best.rate)) };
      });
      expect(new Account(objective, chosen).assignments()).toEqual(expected);
      expect(new Account(objective, chosen.toReversed()).assignments()).toEqual(expected);
    }));

  it('adds up to the value', () =>
    holds((chosen) => {
      const served = new Account(objective, chosen).served();
      const sum = served.reduce((sum, one) => sum + one.value * (one.similarity ?? one.need - one.missing), 0);
      expect(sum).toBeCloseTo(f(chosen), 9);
    }));

  it('ranks as plain greedy does, and knows what each alone provides', () =>
    holds((chosen) => {
      const before = [];
      for (const { id, gain, value, loss, items } of new Account(objective, chosen).ranking()) {
        const element = chosen.find((one) => one.id === id);
        const densityOf = (one) => (f([...before, one]) - f(before)) / one.weight;
        const rest = chosen.filter((one) => !before.includes(one));
        expect(gain / element.weight).toBeCloseTo(Math.max(...rest.map(densityOf)), 9);
        before.push(element);
        expect(value).toBeCloseTo(f(before), 9);
        expect(loss).toBeCloseTo(f(chosen) - f(chosen.filter((one) => one !== element)), 9);
        expect(items.length > 0).toBe(loss > 1e-9);
      }
      expect(before).toHaveLength(chosen.length);
    }));

  it('says what one more would add, and what could then go', () =>
    holds(([extra, ...chosen]) => {
      const { gain, items, needless } = new Account(objective, chosen).ifAdded(extra, ['e1']);
      expect(gain).toBeCloseTo(f([...chosen, extra]) - f(chosen), 9);
      expect(items.length > 0).toBe(gain > 1e-9);
      expect(f([...chosen.filter(({ id }) => !needless.includes(id)), extra])).toBeGreaterThan(f(chosen) - 1e-9);
      expect(needless).not.toContain('e1');
    }));

  it('counts the given records and the bonus', () =>
    holds(([paid, ...rest]) => {
      const [extra, ...chosen] = rest.map((one, at) => ({ ...one, fields: { score: String(at % 3) } }));
      const whole = (set) => f([paid, ...set]) + set.reduce((sum, one) => sum + one.fields.score / 2, 0);
      const account = new Account(objective, chosen, chosen, { given: [paid], bonus: { score: 0.5 } });
      expect(account.assignments()).toEqual(new Account(objective, [paid, ...chosen]).assignments());
      const before = [];
      for (const { id, value, loss } of account.ranking()) {
        before.push(chosen.find((one) => one.id === id));
        expect(value).toBeCloseTo(whole(before), 9);
        expect(loss).toBeCloseTo(whole(chosen) - whole(chosen.filter((one) => one.id !== id)), 9);
      }
      expect(before).toHaveLength(chosen.length);
      if (extra) expect(account.ifAdded(extra).gain).toBeCloseTo(whole([...chosen, extra]) - whole(chosen), 9);
    }));
});

it('names the elements that a larger one would make needless', () => {
  const objective = diverseCoverage({ lambda: 0 });
  const [ab, c, d, abc] = ['ab', 'c', 'd', 'abc'].map((id) => readElement(objective, id, 1, [...id]));
  expect(new Account(objective, [ab, c, d]).ifAdded(abc)).toEqual({ gain: 0, items: [], needless: ['ab', 'c'] });
});

it('measures along the Earth in the unit that was asked for, and counts the pins', () => {
  const towns = [
    { id: 'north', lat: 1, lon: 0 },
    { id: 'far', lat: 50, lon: 0 },
  ];
  const engine = new Engine({ objective: radius({ references: towns, within: '100mi' }), target: 1, pinned: ['p'] });
  engine.offer({ id: 'p', point: [0, 0] });
  expect(engine.assignments()).toEqual([
    { item: 'north', element: 'p', distance: expect.closeTo(69.09, 2) },
    { item: 'far', element: null },
  ]);
});

it("lists the stored elements' items where no setting lists the demand", () => {
  const engine = new Engine({ objective: coverage(), target: '50%' });
  engine.offer({ id: 'cheap', weight: 1, items: ['a'] });
  engine.offer({ id: 'costly', weight: 9, items: ['b'] });
  expect(engine.account().uncovered()).toMatchObject([{ item: 'b', element: null, missing: 1 }]);
});

it('ranks, but refuses to assign, for an objective with no demand', () => {
  const engine = new Engine({ objective: intervals(), target: 2 });
  engine.offer({ id: 'shift', interval: [0, 2] });
  expect(engine.account().ranking()).toEqual([{ id: 'shift', weight: 1, gain: 2, value: 2, loss: 2 }]);
  expect(() => engine.assignments()).toThrow('intervals has no items or points to assign');
});
