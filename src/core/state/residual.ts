import { acceleratorsOf, type Every } from '../accelerators.js';
import { totalWeight, type Element } from '../element.js';
import type {
  Demands,
  Floor,
  FloorGoal,
  Incidence,
  Objective,
  Selection,
  SelectionAccelerators,
} from '../objective.js';
import type { Problem } from '../problem.js';
import { withBonus } from '../rules/bonus.js';
import { bonusOf } from '../rules/fields.js';
import { hasParts, paidOf, partsOf } from '../rules/goal-parts.js';
import { countsOf, type Parts } from '../rules/parts.js';
import { reaches } from '../search/goal.js';
import { PinnedSets } from '../guesses/pinned-sets.js';
import { fromSource, sourceOf } from './pool-source.js';

/**
 * What is left to solve once the pins and the given records are paid for: g(S) = f(S ∪ those) − f(those), with any bonus,
 * and the rest of the target or budget and of each rule.
 */
export function residualOf<Payload>(problem: Problem<Payload>, pins: readonly Element<Payload>[]): Problem<Payload> {
  const { budget, bound, bonus } = problem;
  const counted = paidOf(problem, pins);
  const parts = problem.parts ?? (hasParts(problem) ? partsOf(problem) : undefined);
  if (counted.length === 0 && !parts) return problem;
  const restOf = (whole: Objective<Payload>): { objective: Objective<Payload>; paid: number } => {
    if (counted.length === 0) return { objective: whole, paid: 0 };
    const paid = whole.value(counted);
    return { objective: afterPins(whole, counted, paid), paid };
  };
  const { objective: plain, paid: value } = restOf(problem.objective);
  const paid = { value: pins.reduce((sum, pin) => sum + bonusOf(problem, pin), value), weight: totalWeight(pins) };
  const less = (weight: number | undefined): number | undefined => weight && Math.max(0, weight - paid.weight);
  const rest: Problem<Payload> = {
    ...problem,
    objective: bonus ? withBonus(plain, (element) => bonusOf(problem, element)) : plain,
    budget: less(budget),
    bound: less(bound),
    paid,
    parts: parts && { ...parts, plain, shares: parts.shares.map((part) => ({ ...part, ...restOf(part.objective) })) },
  };
  return withTargetsOf({ target: problem.target, parts }, rest, pins);
}

/** The rest of a problem, for the same demand and pins, once the whole's targets or minimums have moved. */
export function withTargetsOf<Payload>(
  { target, parts }: Pick<Problem<Payload>, 'target' | 'parts'>,
  rest: Problem<Payload>,
  pins: readonly Element<Payload>[],
): Problem<Payload> {
  return {
    ...rest,
    target: target && restOfTarget(target, rest.paid?.value ?? 0),
    parts: parts && partsLeft(parts, rest.parts!, pins),
  };
}

/** `rest` has the objectives of what is left, which are slow to make. `whole` has the counts and targets as they are now. */
function partsLeft<Payload>(
  whole: Parts<Payload>,
  rest: Pick<Parts<Payload>, 'shares' | 'plain'>,
  pins: readonly Element<Payload>[],
): Parts<Payload> {
  const fields = [...whole.minimums, ...whole.limits].map(({ field }) => field);
  const pinned = new Map([...new Set(fields)].map((field) => [field, countsOf(pins, field)]));
  return {
    ...whole,
    plain: rest.plain,
    minimums: whole.minimums
      .map((minimum) => ({ ...minimum, count: minimum.count - (pinned.get(minimum.field)!.get(minimum.value) ?? 0) }))
      .filter(({ count }) => count > 0),
    limits: whole.limits.map((limit) => ({ ...limit, used: pinned.get(limit.field)! })),
    shares: rest.shares.map((part, at) => ({ ...part, target: restOfTarget(whole.shares[at]!.target, part.paid) })),
  };
}

export function restOfTarget(target: number, paidValue: number): number {
  if (reaches(paidValue, target)) return 0;
  // A subtraction's rounding error is a share of the whole target, and not of its rest.
  const isExact = paidValue === 0 || (Number.isInteger(target) && Number.isInteger(paidValue));
  return target * (isExact ? 1 : 1 - 1e-13) - paidValue;
}

function afterPins<Payload>(
  objective: Objective<Payload>,
  pins: readonly Element<Payload>[],
  paidValue: number,
): Every<Objective<Payload>> {
  const withPins = (pool: readonly Element<Payload>[]): readonly Element<Payload>[] => {
    const source = sourceOf(pool);
    return source ? fromSource([...pins, ...pool], source) : [...pins, ...pool];
  };
  const { name, field, payloadKind, monotone, mayBeNegative, maxStoredElements } = objective;
  return {
    name,
    field,
    payloadKind,
    monotone,
    mayBeNegative,
    maxStoredElements,
    parse: (raw, id) => objective.parse(raw, id),
    value: (elements) => objective.value(withPins(elements)) - paidValue,
    createSets: () => new PinnedSets(objective.createSets(), pins, paidValue),
    createSelection: (pool) => {
      const selection = objective.createSelection(withPins(pool));
      for (const index of pins.keys()) selection.add(index);
      return shifted(selection, pins.length);
    },
    incidence:
      objective.incidence &&
      ((pool) => {
        const incidence = objective.incidence!(withPins(pool));
        return incidence && withoutFirst(incidence, pins.length);
      }),
    demands: objective.demands && ((pool) => demandsAfter(objective.demands!(withPins(pool)), pins.length)),
    floor: objective.floor && ((goal) => floorAfter(objective, goal, pins, paidValue)),
    // These speak of f and not of its rest, so they are read from the problem as it was asked.
    settings: undefined,
    shortfall: undefined,
    pricing: undefined,
    shares: undefined,
    demand: undefined,
  };
}

function floorAfter<Payload>(
  objective: Objective<Payload>,
  goal: FloorGoal,
  pins: readonly Element<Payload>[],
  paidValue: number,
): Floor<Payload> | undefined {
  const floor = objective.floor!(
    'count' in goal ? { count: goal.count + pins.length } : { target: goal.target + paidValue },
  );
  if (!floor) return undefined;
  const paidAbove = floor.objective.value(pins);
  const [base, top] = [floor.base + paidAbove - paidValue, floor.top - paidValue];
  if (base >= ('target' in goal ? goal.target : top)) return undefined;
  const count = Math.max(0, floor.count - pins.length);
  const expected = (floor.expected * Math.max(1, count)) / floor.count;
  return { ...floor, objective: afterPins(floor.objective, pins, paidAbove), base, top, count, expected };
}

function shifted(selection: Selection, by: number): Selection {
  const quick = acceleratorsOf(selection);
  const accelerators: Every<SelectionAccelerators> = {
    clone: quick.clone && (() => shifted(quick.clone!(), by)),
    // Greedy would count its work differently, so the search would stop elsewhere, with another answer.
    gainAtMost: undefined,
  };
  return {
    queryCost: selection.queryCost,
    updateCost: selection.updateCost,
    gain: (index) => selection.gain(index + by),
    loss: (index) => selection.loss(index + by),
    add: (index) => selection.add(index + by),
    remove: (index) => selection.remove(index + by),
    accelerators,
  };
}

/** Leaves out the first elements, and every item that they cover. */
function withoutFirst({ starts, items, values }: Incidence, count: number): Incidence {
  const numbers = new Int32Array(values.length);
  for (const item of items.subarray(0, starts[count])) numbers[item] = -1;
  const restValues: number[] = [];
  for (const [item, value] of values.entries()) if (numbers[item] === 0) numbers[item] = restValues.push(value) - 1;
  const restStarts = new Int32Array(starts.length - count);
  const restItems = new Int32Array(items.length);
  let end = 0;
  for (let index = count; index < starts.length - 1; index++) {
    for (let at = starts[index]!; at < starts[index + 1]!; at++) {
      if (numbers[items[at]!]! >= 0) restItems[end++] = numbers[items[at]!]!;
    }
    restStarts[index - count + 1] = end;
  }
  return { starts: restStarts, items: restItems.subarray(0, end), values: Float64Array.from(restValues) };
}

/** Leaves out the first elements, and takes what they give off the needs. */
function demandsAfter({ starts, items, amounts, needs, values }: Demands, count: number): Demands {
  const first = starts[count]!;
  const rest = needs.slice();
  for (let at = 0; at < first; at++) rest[items[at]!] = Math.max(0, rest[items[at]!]! - amounts[at]!);
  return {
    starts: starts.slice(count).map((start) => start - first),
    items: items.subarray(first),
    amounts: amounts.slice(first).map((amount, at) => Math.min(amount, rest[items[first + at]!]!)),
    needs: rest,
    values,
  };
}
