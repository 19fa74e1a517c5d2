// Small random problems under rules, and what is true of them by enumeration. It shares no code with the rules.
import { expect } from 'vitest';
import { randomBelow } from '../../../src/core/search/random.js';
import { coverage, facilityLocation, radius } from '../../../src/index.js';
import { weightOf } from '../../support/instances.js';
import { elementOf, OBJECTIVES, recordOf } from '../bounds/instances.js';

export const oneOf = (random, ...choices) => choices[randomBelow(random, choices.length)];
const listOf = (length, make) => Array.from({ length }, (_, at) => make(at));
const spot = (random) => listOf(2, () => 4 * random() - 1);
const payloadsOf = (name) => OBJECTIVES.find((kind) => kind.name === name).payloadOf;

/** Kinds whose demand is listed. `over` gives the objective of some of it, and `wish` a record of it. */
const WITH_DEMAND = [
  ['coverage', (rows) => coverage({ needs: rows.map(({ id }) => id) }), () => ({})],
  ['radius', (rows) => radius({ references: rows, within: 1.5 }), (random) => ({ point: spot(random) })],
  [
    'facility-location',
    (rows) => facilityLocation({ references: rows.map(({ vector }) => vector), similarity: 'rbf', bandwidth: 2 }),
    (random) => ({ vector: spot(random) }),
  ],
].map(([name, over, wish]) => ({
  name: `${name} with a demand that changes`,
  objective: over([]),
  payloadOf: payloadsOf(name),
  over,
  wish: (id, random) => ({ id, zone: oneOf(random, 'n', 'n', 's', 's', 'w', undefined), ...wish(random) }),
}));

export const KINDS = [...OBJECTIVES.filter(({ objective }) => objective.monotone), ...WITH_DEMAND];

export const ruledRecord = (kind, id, random) => ({
  ...recordOf(kind, id, oneOf(random, 0, 1, 1, 2, 3, 5, 8, 0.5 + random()), random),
  region: oneOf(random, 'a', 'a', 'a', 'b', 'b', 7, '7', null),
  owner: { name: oneOf(random, 'x', 'x', 'y', 'z', undefined) },
  score: oneOf(random, 0, 0.25, 1, 3 * random()),
});

const labelOf = (record, field) => (field === 'region' ? record.region : record.owner.name)?.toString();
const countIn = (records, field, value) => records.filter((record) => labelOf(record, field) === value).length;
const valuesIn = (records, field) => [...new Set(records.map((record) => labelOf(record, field)))].filter(Boolean);

/** The options of a problem on these records, with at least one rule. */
export function ruledProblem(kind, records, random) {
  const maybe = (chance, make) => (random() < chance ? make() : undefined);
  const ids = records.map(({ id }) => id);
  const rules = {
    atLeast: maybe(0.55, () =>
      oneOf(random, { region: 1 }, { region: 1 }, { region: 2 }, { region: 1, 'owner.name': 1 }),
    ),
    atMost: maybe(0.55, () => oneOf(random, { 'owner.name': 1 }, { 'owner.name': 2 }, { region: 2, 'owner.name': 2 })),
    targetPer: kind.wish && maybe(0.7, () => 'zone'),
    bonus: maybe(0.3, () => ({ score: 0.5 })),
    given: maybe(0.3, () => [recordOf(kind, oneOf(random, 'old', ids[3]), 4, random)]),
  };
  if (Object.values(rules).every((rule) => rule === undefined)) return ruledProblem(kind, records, random);
  const { objective } = kind;
  const all = kind.wish ? 4 : objective.value(records.map((record) => elementOf(objective, record)));
  const share = () => ({
    target: oneOf(random, '30%', '50%', '80%', '100%'),
    shareOf: oneOf(random, 'all', 'reachable'),
  });
  const number = () => ({ target: (all || 1) * oneOf(random, 0.3, 0.6, 0.9) });
  const budget = () => ({ budget: oneOf(random, 3, 6, 12) });
  const goal = rules.targetPer ? share() : oneOf(random, number, budget, ...(kind.wish ? [share] : []))();
  return {
    objective,
    ...goal,
    ...rules,
    // Three pins may break a limit. With a budget they are left out, since they may not fit.
    pinned: goal.budget
      ? maybe(0.3, () => ['free'])
      : maybe(0.3, () => oneOf(random, [ids[0]], [ids[0], ids[1], 'free'])),
    excluded: maybe(0.3, () => [ids[2]]),
    epsilon: oneOf(random, 0.3, 0.6),
    prove: random() < 0.5,
    changeCost: maybe(0.15, () => 0.1),
    effort: 0.2,
  };
}

const atLeast = (value, least) => value >= least * (1 - 1e-9);

/** What is true of any set of these records, for this demand. */
export function truthOf(kind, problem, current, demand = []) {
  const {
    atLeast: least = {},
    atMost = {},
    given = [],
    excluded = [],
    pinned = [],
    bonus,
    budget = Infinity,
  } = problem;
  const records = current.filter(({ id }) => !excluded.includes(id) && !given.some((one) => one.id === id));
  const elements = new Map([...given, ...records].map((record) => [record, elementOf(kind.objective, record)]));
  const fOver = (rows) => {
    const objective = kind.wish ? rows.length > 0 && kind.over(rows) : kind.objective;
    return (some) =>
      objective && some.length + given.length > 0
        ? objective.value([...given, ...some].map((one) => elements.get(one)))
        : 0;
  };
  const f = fOver(demand);
  const isOfAll = problem.shareOf === 'all' || f(records) === 0;
  const shareOf = (rows) => (parseFloat(problem.target) / 100) * ((!isOfAll && fOver(rows)(records)) || rows.length);
  const zones = problem.targetPer ? ['n', 's', 'w'].map((zone) => demand.filter((row) => row.zone === zone)) : [];
  const parts = zones.filter((rows) => rows.length > 0).map((rows) => ({ f: fOver(rows), target: shareOf(rows) }));
  const target = typeof problem.target === 'string' ? shareOf(demand) : (problem.target ?? 0);
  const minimums = Object.keys(least).flatMap((field) => valuesIn(records, field).map((value) => [field, value]));

  const valueOf = (some) => f(some) + some.reduce((sum, { score }) => sum + (bonus?.score ?? 0) * score, 0);
  const isWithin = (some) =>
    weightOf(some) <= budget * (1 + 1e-9) &&
    Object.entries(atMost).every(([field, most]) =>
      valuesIn(some, field).every((value) => countIn(some, field, value) <= most),
    );
  const holds = (some) =>
    isWithin(some) &&
    records.every((record) => !pinned.includes(record.id) || some.includes(record)) &&
    minimums.every(([field, value]) => countIn(some, field, value) >= least[field]) &&
    parts.every((part) => atLeast(part.f(some), part.target)) &&
    atLeast(valueOf(some), target);
  const costOf = (some) => (problem.budget ? -valueOf(some) : weightOf(some));
  const leastCost = () =>
    Math.min(
      ...listOf(2 ** records.length, (bits) => records.filter((_, at) => (bits >> at) & 1))
        .filter(holds)
        .map(costOf),
    );
  const lacksField =
    Object.keys({ ...least, ...atMost }).some((field) => valuesIn(records, field).length === 0) ||
    (problem.targetPer && parts.length === 0);
  const pick = (ids) => ids.map((id) => records.find((record) => record.id === id));
  return { pick, valueOf, isWithin, holds, costOf, leastCost, minimums, parts, lacksField };
}

/** What holds at every moment. Until a review, a share of what is reached counts only the stored elements. */
export function checkAlways(truth, problem, solution) {
  const chosen = truth.pick(solution.elements);
  expect(chosen).not.toContain(undefined);
  expect(truth.isWithin(chosen)).toBe(true);
  expect(solution.weight).toBeCloseTo(weightOf(chosen), 9);
  expect(solution.value).toBeCloseTo(truth.valueOf(chosen), 7);
  if (solution.status === 'met' && solution.settled) expect(truth.holds(chosen)).toBe(true);
  if (solution.status !== 'met') return;
  for (const [field, value] of truth.minimums)
    expect(countIn(chosen, field, value)).toBeGreaterThanOrEqual(problem.atLeast[field]);
  if (problem.shareOf === 'all') for (const { f, target } of truth.parts) expect(atLeast(f(chosen), target)).toBe(true);
}

/** What holds once it is settled. Returns the answer's cost and the least, or undefined if no set obeys the rules. */
export function checkSettled(truth, problem, solution) {
  checkAlways(truth, problem, solution);
  expect(solution.settled).toBe(true);
  expect(solution.notes.join()).not.toContain('beats');
  if (truth.lacksField) return undefined;
  const chosen = truth.pick(solution.elements);
  const best = truth.leastCost();
  expect(solution.status === 'met').toBe(truth.holds(chosen));
  if (best === Infinity) return undefined;
  // Whether any set fits within limits is NP-hard, and nothing is promised.
  const isPromised = !problem.atMost && (!problem.budget || Object.keys(problem.atLeast ?? {}).length < 2);
  if (isPromised) expect(solution.status).toBe('met');
  const bound = problem.budget ? solution.upperBound && -solution.upperBound : solution.lowerBound;
  if (bound !== null) expect(bound).toBeLessThanOrEqual(best + 1e-9 * Math.abs(best));
  return { cost: solution.status === 'met' ? truth.costOf(chosen) : Infinity, best, hasBound: bound !== null };
}
