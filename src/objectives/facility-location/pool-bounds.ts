import type { Element } from '../../core/element.js';
import type { Vector } from '../vectors/read-vector.js';
import { STEPS } from './ceilings.js';
import { strideFor } from './seats.js';
import type { References } from './references.js';

/** Bounds are worked out for this many neighbours at once, since greedy asks for them in order. */
const CHUNK = 64;

/** By an element's similarities, for as long as those are kept. */
const rows = new WeakMap<Float64Array, Int16Array>();

/** How far each is below the top, plus a step. Measured from there, the pool's rows can take the seats that floors have. */
function stepsBelowTop(similarities: Float64Array, stride: number, step: number, roundUp: 0 | 1): Int16Array {
  const steps = new Int16Array(stride);
  const scale = 1 / step;
  for (let point = 0; point < similarities.length; point++) {
    steps[point] = ((STEPS + 1 - similarities[point]! * scale) | 0) + roundUp;
  }
  return steps;
}

/**
 * Gains that are never too low, for a pool's elements against one selection, where similarities are bounded. They are
 * sums of integers, so the plain code gives the same to the last bit.
 */
export class PoolBounds {
  private readonly stride: number;
  private readonly bounds = new Float64Array(CHUNK);
  private first = -Infinity;
  private own: Int16Array | undefined;

  constructor(
    private readonly references: References,
    private readonly pool: readonly Element<Vector>[],
    private readonly best: Float64Array,
  ) {
    this.stride = strideFor(references.count);
  }

  noteChange(): void {
    this.first = -Infinity;
    this.own = undefined;
  }

  of(index: number): number {
    if (index < this.first || index >= this.first + CHUNK) this.bound((this.first = index));
    return this.bounds[index - this.first]!;
  }

  private bound(first: number): void {
    const { references, pool, stride, bounds } = this;
    const step = references.top / STEPS;
    const own = (this.own ??= stepsBelowTop(this.best, stride, step, 1));
    const seats = references.ceilings?.seatsFacing(own, step);
    for (let index = first; index < Math.min(pool.length, first + CHUNK); index++) {
      const similarities = references.similarities(pool[index]!.payload);
      let row = rows.get(similarities);
      if (!row) rows.set(similarities, (row = stepsBelowTop(similarities, stride, step, 0)));
      if (seats) seats.ask(index, row, bounds, index - first);
      else bounds[index - first] = step * own.reduce((sum, steps, at) => sum + Math.max(0, steps - row[at]!), 0);
    }
    seats?.flush(bounds);
  }
}
