import type { Element } from '../../core/element.js';
import { describeValue, StreamcoverError } from '../../core/errors.js';
import type { Objective } from '../../core/objective.js';
import { type Random, randomBelow } from '../../core/search/random.js';

/**
 * - `parse`: a payload is a copy, survives JSON and parses to itself.
 * - `empty-set`: f(∅) = 0.
 * - `value`: f is finite, and does not depend on the order of the elements.
 * - `non-negative`: f ≥ 0, unless `mayBeNegative` is set.
 * - `monotone`: no gain is negative, if `monotone` is set.
 * - `submodular`: an element's gain never grows as the set does.
 * - `set-gains`: the gains of the streaming pass, and its shortcuts, equal differences of f, after clearing too.
 * - `restore`: a set rebuilt from its elements gives the same gains, to the last bit.
 * - `selection-gains`: the gains and losses of the search equal differences of f.
 */
export type CheckedProperty =
  | 'parse'
  | 'empty-set'
  | 'value'
  | 'non-negative'
  | 'monotone'
  | 'submodular'
  | 'set-gains'
  | 'restore'
  | 'selection-gains';

/** An objective broke a rule. The message holds the counterexample. */
export class ObjectiveCheckError extends StreamcoverError {
  override readonly name: string = 'ObjectiveCheckError';

  constructor(
    readonly property: CheckedProperty,
    objective: string,
    counterexample: string,
  ) {
    super(`objective "${objective}" fails the ${property} check: ${counterexample}`);
  }
}

/** Differences below this share of the values at hand are put down to rounding. */
const TOLERANCE = 1e-8;

export const showElement = (element: Element): string => describeValue(element.id);
export const showSet = (elements: readonly Element[]): string => `{${elements.map(showElement).join(', ')}}`;

/** One sample of elements, and what each check needs to judge it. */
export class Trial<Payload> {
  readonly tolerance: number;

  constructor(
    readonly objective: Objective<Payload>,
    readonly elements: readonly Element<Payload>[],
    readonly random: Random,
  ) {
    const sizes = [elements, ...elements.map((element) => [element])].map((set) => Math.abs(this.value(set)));
    this.tolerance = TOLERANCE * Math.max(...sizes);
  }

  value(set: readonly Element<Payload>[]): number {
    const value = this.objective.value(set);
    if (!Number.isFinite(value)) this.fail('value', `f(${showSet(set)}) is ${describeValue(value)}`);
    return value;
  }

  gain(element: Element<Payload>, set: readonly Element<Payload>[]): number {
    return this.value([...set, element]) - this.value(set);
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[randomBelow(this.random, items.length)]!;
  }

  /** False for NaN too. */
  agree(found: number, expected: number): boolean {
    return Math.abs(found - expected) <= this.tolerance;
  }

  fail(property: CheckedProperty, counterexample: string): never {
    throw new ObjectiveCheckError(property, this.objective.name, counterexample);
  }
}
