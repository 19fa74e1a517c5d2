// Histories in which both the elements and the demand change, with f written independently of src/objectives.
import fc from 'fast-check';
import { coverage, facilityLocation, radius } from '../../../src/index.js';

const sum = (numbers) => numbers.reduce((total, one) => total + one, 0);
const distance = (a, b) => Math.hypot(...a.map((one, axis) => one - b[axis]));
const amountIn = (payload, id) => (Array.isArray(payload) ? Number(payload.includes(id)) : (payload[id] ?? 0));
const dot = (a, b) => sum(a.map((one, axis) => one * b[axis]));

// Halves and small whole numbers add up exactly.
const ids = fc.nat(7).map((number) => `d${number}`);
const values = fc.constantFrom(1, 1, 1, 1, 1, 0, 0.5, 4);
const needs = fc.constantFrom(1, 1, 1, 1, 1, 1, 0, 2, 3);
const pairs = (least, most) => fc.array(fc.integer({ min: least, max: most }), { minLength: 2, maxLength: 2 });
const itemsWith = (...amounts) =>
  fc.oneof(fc.uniqueArray(ids, { maxLength: 4 }), fc.dictionary(ids, fc.constantFrom(...amounts), { maxKeys: 3 }));
const capped = (gives) => (entry, chosen) =>
  Math.min(entry.need, sum(chosen.map(({ payload }) => gives(payload, entry))));

const ITEMS = {
  entries: fc.record({ id: ids, value: values, need: needs }),
  served: capped((payload, { id }) => amountIn(payload, id)),
  closeness: (payload, { id }) => amountIn(payload, id) > 0 && 1,
  ballast: {},
};

/** `served` is what a set gives one entry. `closeness` ranks the elements that serve it, and is false for others. */
export const DEMAND_KINDS = [
  { ...ITEMS, name: 'coverage', objective: coverage({ needs: [] }), payloads: itemsWith(0, 1, 2) },
  { ...ITEMS, name: 'coverage of fractions', objective: coverage({ needs: {} }), payloads: itemsWith(0.5, 1, 2) },
  {
    name: 'radius',
    objective: radius({ references: [], within: 2 }),
    payloads: pairs(0, 5),
    entries: fc.record({ id: ids, value: values, need: needs, point: pairs(0, 5) }),
    served: capped((payload, { point }) => Number(distance(payload, point) <= 2)),
    closeness: (payload, { point }) => distance(payload, point) <= 2 && -distance(payload, point),
    ballast: { point: [50, 50] },
  },
  {
    name: 'facility-location',
    objective: facilityLocation({ references: [], similarity: 'dot' }),
    payloads: pairs(-1, 3),
    entries: fc.record({ id: ids, value: values, need: fc.constant(1), vector: pairs(-1, 2) }),
    served: ({ vector }, chosen) => Math.max(0, ...chosen.map(({ payload }) => dot(payload, vector))),
    closeness: (payload, { vector }) => dot(payload, vector) > 0 && dot(payload, vector),
  },
];

export const valueOf = (kind, demand, chosen) => sum(demand.map((entry) => entry.value * kind.served(entry, chosen)));
export const totalOf = (demand) => sum(demand.map(({ value, need }) => value * need));

export function demandHistories(kind) {
  const id = fc.nat(6).map((number) => `e${number}`);
  const element = fc.record({ id, weight: fc.constantFrom(0, 0.25, 1, 1, 1, 2, 3, 20), payload: kind.payloads });
  const step = (weight, action, argument = fc.constant(undefined)) => ({
    weight,
    arbitrary: fc.tuple(fc.constant(action), argument),
  });
  const steps = fc.oneof(
    step(6, 'want', kind.entries),
    step(2, 'unwant', ids),
    step(6, 'put', element),
    step(1, 'delete', id),
    step(5, 'read'),
    step(1, 'search'),
    step(1, 'review'),
    step(1, 'review', kind.entries),
    step(1, 'restore'),
  );
  return fc.array(steps, { minLength: 6, maxLength: 45, size: 'max' });
}

export function demandProblems({ objective }) {
  const goals = fc.oneof(
    fc.record({ target: fc.integer({ min: 1, max: 7 }) }),
    fc.record({ budget: fc.constantFrom(1, 3, 25) }),
    ...(objective.shares ? [0, 1] : []).map(() =>
      fc.record({
        target: fc.constantFrom('50%', '90%', '100%'),
        shareOf: fc.constantFrom(undefined, undefined, 'reachable'),
      }),
    ),
  );
  const rarely = (...choices) => fc.constantFrom(undefined, undefined, undefined, ...choices);
  const settings = fc.record({
    epsilon: fc.constantFrom(0.3, 0.5, 0.9),
    mode: rarely('bicriteria'),
    prove: fc.boolean(),
    changeCost: rarely(0.2),
    pinned: rarely(['e1'], ['e1', 'e2']),
    excluded: rarely(['e3']),
    maxStoredElements: rarely(3),
  });
  return fc.tuple(goals, settings).map(([goal, rest]) => ({ objective, effort: 0.01, ...goal, ...rest }));
}
