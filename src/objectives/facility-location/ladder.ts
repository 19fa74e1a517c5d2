import type { FloorGoal } from '../../core/objective.js';
import { PointFloor } from './floor.js';
import type { References } from './references.js';

/** A point's floor is its similarity to the sample's member of this rank. A higher rank is steadier, and costs more. */
const RANK = 4;
/** The samples grow by √2 from the least, up to the most or that share of the points. */
const SAMPLE = { least: 2 * RANK, most: 2048, mostShare: 0.25 };
/** An answer has about this many times as many elements as its floor's sample, so it lifts nearly every point above it. */
export const ELEMENTS_PER_SAMPLED = 2;
/** Such an answer is worth about this many times the sample's rise above the floor. */
export const RISES_PER_ANSWER = 2;

/**
 * Floors for ever larger answers, made as they are needed. The points stand in for the elements, which are not known
 * yet: a point's floor is what a random few of the others would give it. Nothing depends on the points' order.
 */
export class Ladder {
  /** The one that was last asked for. */
  latest: PointFloor | undefined;
  private readonly rungs: PointFloor[] = [];
  /** By rank and then by point: the highest similarities to the sample so far. */
  private highest: Float64Array[] | undefined;
  private order: number[] | undefined;

  constructor(private readonly references: References) {}

  /** Undefined if there are too few points to tell. */
  floorFor(goal: FloorGoal): PointFloor | undefined {
    const { count } = this.references;
    if (count < RANK) return undefined;
    const most = Math.min(SAMPLE.most, SAMPLE.mostShare * count);
    for (let rung = 0; ; rung++) {
      const size = Math.min(count, Math.round(SAMPLE.least * Math.SQRT2 ** rung));
      const floor = (this.rungs[rung] ??= this.climbTo(size));
      const isEnough =
        'count' in goal
          ? ELEMENTS_PER_SAMPLED * size * Math.SQRT2 > goal.count
          : floor.base + RISES_PER_ANSWER * floor.rise >= goal.target;
      if (isEnough || size * Math.SQRT2 > most) return (this.latest = floor);
    }
  }

  private climbTo(size: number): PointFloor {
    const { references } = this;
    const order = (this.order ??= references.scrambled());
    const ranks = Math.min(RANK, size >> 1);
    const highest = (this.highest ??= Array.from({ length: ranks }, () => new Float64Array(references.count)));
    const levels = highest.at(-1)!;
    const newcomers = order.slice(this.rungs.at(-1)?.sampleSize ?? 0, size);
    const vectors = newcomers.map((sampled) => references.pointAt(sampled));
    references.expect(vectors);
    for (const [at, vector] of vectors.entries()) {
      const sampled = newcomers[at]!;
      const hopeful = references.ceilings?.pointsAbove(vector, levels) ?? references.everyPoint;
      const similarities = references.at(vector, hopeful);
      for (const point of hopeful) if (point !== sampled) enter(highest, point, similarities[point]!);
    }
    const rise = levels.reduce((sum, level, point) => sum + (highest[0]![point]! - level), 0);
    return new PointFloor(references, levels.slice(), size, rise);
  }
}

function enter(highest: readonly Float64Array[], point: number, similarity: number): void {
  for (let rank = highest.length - 1; rank >= 0 && similarity > highest[rank]![point]!; rank--) {
    if (rank + 1 < highest.length) highest[rank + 1]![point] = highest[rank]![point]!;
    highest[rank]![point] = similarity;
  }
}
