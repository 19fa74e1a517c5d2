import type { Element } from '../element.js';
import type { Objective, SetFamily } from '../objective.js';

/** The engine adds the same values in another order, so the whole must not be missed by a rounding error. */
const ROUNDING = 1e-12;
const ONLY_SET = Int32Array.of(0);

/** The target that a share comes to, for elements that are worth as much as the whole universe. */
export function targetOfShare<Payload>(
  { shares }: Objective<Payload>,
  percent: number,
  elements: readonly Element<Payload>[],
): number {
  const target = ((shares!.totalOf(elements) * percent) / 100) * (1 - ROUNDING);
  return shares!.isWhole ? Math.ceil(target) : target;
}

/** Keeps each element that adds anything, so that under a monotone f they are worth as much as all that were offered. */
export class Universe<Payload = unknown> {
  readonly elements: Element<Payload>[] = [];
  private readonly sets: SetFamily<Payload>;
  // A whole word, for a family that writes a word's gains at once.
  private readonly gains = new Float64Array(32);

  constructor(objective: Objective<Payload>) {
    this.sets = objective.createSets();
  }

  offer(element: Element<Payload>): void {
    if (!(this.sets.load(element) > 0)) return;
    this.sets.gains(ONLY_SET, 1, this.gains);
    if (!(this.gains[0]! > 0)) return;
    this.sets.add(0);
    this.elements.push(element);
  }
}
