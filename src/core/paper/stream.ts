// Algorithm 1, STREAM(ε, κ). A single pass runs many of these at once, and asks them line 4 together, in
// guesses/open-guesses.ts.
import { acceleratorsOf } from '../accelerators.js';
import type { Element } from '../element.js';
import { gainsFor, type SetFamily } from '../objective.js';
import type { Problem } from '../problem.js';
import { reaches } from '../search/goal.js';
import type { Random } from '../search/random.js';
import type { Steps } from '../search/steps.js';
import { answerOf, type Answer } from '../state/answer.js';
import type { StoredElement } from '../state/types.js';
import { unconstrainedMax } from './unconstrained-max/index.js';

/** A gain below this share of f({x}) is rounding error. */
export const ROUNDING = 1e-11;

/** Line 2: ⌈2/ε⌉ */
export const setCountOf = (epsilon: number): number => Math.ceil(2 / epsilon);

/** Line 4: ετ / 2κ */
export const leastDensityOf = (epsilon: number, target: number, weightLimit: number): number =>
  (epsilon * target) / (2 * weightLimit);

/** Line 4: w(x) ≤ κ and Δf / w(x) ≥ ετ / 2κ. Callers also ask that the gain be above zero, which makes weight 0 safe. */
export function isWorthTaking(weight: number, gain: number, weightLimit: number, leastDensity: number): boolean {
  return weight === 0 || (weight <= weightLimit && gain >= weight * leastDensity);
}

/** Line 6: 2κ / ε */
export const capacityOf = (epsilon: number, weightLimit: number): number => (2 * weightLimit) / epsilon;

export interface StreamSet<Payload> {
  /** Its number in the objective's SetFamily, which holds what gains are worked out from. */
  readonly slot: number;
  elements: StoredElement<Payload>[];
  weight: number;
  value: number;
}

export class Stream<Payload> {
  /** Line 2: S₁ … S_⌈2/ε⌉ */
  readonly sets: StreamSet<Payload>[];
  /** Line 7: it has hit its `break`. */
  closed = false;

  constructor(
    protected readonly family: SetFamily<Payload>,
    setCount: number,
    firstSlot = 0,
  ) {
    this.sets = Array.from({ length: setCount }, (_, set) => ({
      slot: firstSlot + set,
      elements: [],
      weight: 0,
      value: 0,
    }));
  }

  /** Lines 3 to 7 for one guess κ: a function to offer each element to. `store` may refuse one that is wanted. */
  loop(
    { epsilon, target }: Problem,
    weightLimit: number,
    store: (element: Element<Payload>) => StoredElement<Payload> | undefined,
  ): (element: Element<Payload>) => boolean {
    const { family, sets } = this;
    const quick = acceleratorsOf(family);
    const leastDensity = leastDensityOf(epsilon, target!, weightLimit);
    const slots = Int32Array.from(sets, ({ slot }) => slot);
    const gains = gainsFor(slots.at(-1)! + 1);
    const firstTaking = (weight: number, singleton: number, noise: number): StreamSet<Payload> | undefined => {
      // No gain exceeds f({x}), so most elements need no look at the sets.
      if (!(singleton > 0 && isWorthTaking(weight, singleton, weightLimit, leastDensity))) return undefined;
      family.gains(slots, slots.length, gains);
      return sets.find(
        ({ slot }) => gains[slot]! > noise && isWorthTaking(weight, gains[slot]!, weightLimit, leastDensity),
      );
    };
    return (element) => {
      const { weight } = element;
      if (this.closed || weight > weightLimit) return false;
      const overstated = quick.loadRoughly?.(element) ?? NaN;
      if (!Number.isNaN(overstated) && !firstTaking(weight, overstated, 0)) return false;
      const singleton = family.load(element);
      const set = firstTaking(weight, singleton, singleton * ROUNDING);
      const stored = set && store(element);
      if (!stored) return false;
      family.add(set.slot);
      set.elements.push(stored);
      this.grow(set, weight, gains[set.slot]!, capacityOf(epsilon, weightLimit));
      return true;
    };
  }

  /** Lines 5 to 7: a set has taken an element. */
  grow(set: StreamSet<Payload>, weight: number, gain: number, capacity: number): void {
    set.value += gain;
    set.weight += weight;
    if (set.weight > capacity) this.closed = true;
  }

  /** Lines 8 and 9: the best of the sets and of UnconstrainedMax on their union. Undefined if it is below `least`. */
  *result(problem: Problem<Payload>, least: number, random: Random): Steps<Answer<Payload> | undefined> {
    const { monotone } = problem.objective;
    // The sets are disjoint, so by submodularity their union is worth no more than their sum.
    const sum = this.sets.reduce((sum, set) => sum + set.value, 0);
    if (monotone && !reaches(sum, least)) return undefined;
    // A monotone maximum is the whole union, which is put together only if it is needed.
    let value = monotone ? acceleratorsOf(this.family).valueOfUnion?.(this.sets.map((set) => set.slot)) : undefined;
    let chosen: StoredElement<Payload>[] | undefined;
    if (value === undefined) {
      const union = this.union();
      const maximum = yield* unconstrainedMax(problem, union, random);
      [value, chosen] = [maximum.value, maximum.members.map((index) => union[index]!)];
    }
    yield;
    const bestSet = this.bestSet();
    if (!reaches(Math.max(value, bestSet.value), least)) return undefined;
    if (reaches(bestSet.value, value)) return answerOf(problem, bestSet.elements);
    return answerOf(problem, chosen ?? this.union(), monotone ? value : undefined);
  }

  bestSet(): StreamSet<Payload> {
    return this.sets.reduce((best, set) => (set.value > best.value ? set : best));
  }

  private union(): StoredElement<Payload>[] {
    return this.sets.flatMap((set) => set.elements).sort((a, b) => a.order - b.order);
  }
}
