import type { Selection } from '../../objective.js';
import { randomBelow } from '../random.js';
import type { Steps } from '../steps.js';
import { Subset, type Choice } from '../subset.js';
import type { Incumbent } from '../incumbent.js';
import type { Matrix } from './matrix.js';
import { ScoredCover } from './scored-cover.js';

/** From a larger choice, the element to remove is the best of a sample of this size. */
const SAMPLE = 100;
/** At most this many uncovered items gain score in one move. */
const MOST_RAISED = 20;

export type WeightedRows = Selection &
  Pick<ScoredCover, 'margins' | 'coveredValue' | 'uncovered' | 'uncoveredCount' | 'raise'>;

/**
 * Row weighting local search (after Gao, Yao, Weise and Li, 2015). It stays just under the best weight, covers a
 * random uncovered item and drops what is least missed. Items that stay uncovered count for more and more.
 */
class RowWeighting {
  private readonly subset: Subset;
  private readonly reciprocals: Float64Array;
  /** The move on which each element last came or went. Ties go to the one left alone longest. */
  private readonly changedAt: Float64Array;
  private move = 10;

  constructor(
    private readonly matrix: Matrix,
    private readonly incumbent: Incumbent,
    private readonly cover: WeightedRows,
  ) {
    this.subset = new Subset(() => cover, matrix.weights, incumbent.meter);
    this.reciprocals = matrix.weights.map((weight) => 1 / Math.max(weight, 1e-200));
    this.changedAt = new Float64Array(matrix.elementCount);
    for (const element of incumbent.best.members) this.subset.add(element);
  }

  get value(): number {
    return this.cover.coveredValue;
  }

  get weight(): number {
    return this.subset.weight;
  }

  snapshot(): Choice {
    return { ...this.subset.snapshot(), value: this.value };
  }

  step(): void {
    const { cover, subset, incumbent, matrix } = this;
    this.move++;
    incumbent.meter.spent += 100;
    if (incumbent.goal.isMet(this.value) || cover.uncoveredCount === 0) {
      incumbent.consider(this);
      return this.removeOne(-1);
    }
    const added = this.bestCoverer(cover.uncovered[randomBelow(incumbent.random, cover.uncoveredCount)]!);
    subset.add(added);
    this.changedAt[added] = this.move;
    const limit = incumbent.weightToBeat;
    while (subset.weight > limit) this.removeOne(added);

    const count = cover.uncoveredCount;
    for (let at = 0; at < Math.min(count, MOST_RAISED); at++) {
      const item = cover.uncovered[count > MOST_RAISED ? randomBelow(incumbent.random, count) : at]!;
      cover.raise(item, matrix.values[item]!);
    }
  }

  private bestCoverer(item: number): number {
    const { covererStarts, coverers } = this.matrix;
    const { changedAt, reciprocals } = this;
    const { margins } = this.cover;
    const [start, end] = [covererStarts[item]!, covererStarts[item + 1]!];
    const tabuSince = this.move - 2 - randomBelow(this.incumbent.random, 3);
    // With needs, some coverers of an uncovered item are members already.
    let drawn = randomBelow(this.incumbent.random, end - start);
    while (this.subset.has(coverers[start + drawn]!)) drawn = (drawn + 1) % (end - start);
    let best = coverers[start + drawn]!;
    let bestDensity = -Infinity;
    for (let at = start; at < end; at++) {
      const element = coverers[at]!;
      const density = margins[element]! * reciprocals[element]!;
      if (density < bestDensity || changedAt[element]! >= tabuSince || this.subset.has(element)) continue;
      if (density > bestDensity || changedAt[element]! < changedAt[best]!) [best, bestDensity] = [element, density];
    }
    this.incumbent.meter.spent += 3 * (end - start);
    return best;
  }

  /** Removes the element with the least loss per weight, and `spared` only if nothing else is left. */
  private removeOne(spared: number): void {
    const { changedAt, reciprocals } = this;
    const { members } = this.subset;
    const { margins } = this.cover;
    const looks = Math.min(members.length, SAMPLE);
    let at = randomBelow(this.incumbent.random, members.length);
    let best = members[at];
    if (best === undefined) return;
    let bestDensity = Infinity;
    for (let left = looks; left > 0; left--) {
      const element = members[at]!;
      if (++at === members.length) at = 0;
      const density = margins[element]! * reciprocals[element]!;
      if (density > bestDensity || element === spared) continue;
      if (density < bestDensity || changedAt[element]! < changedAt[best]!) [best, bestDensity] = [element, density];
    }
    this.incumbent.meter.spent += 3 * looks;
    this.subset.remove(best);
    changedAt[best] = this.move;
  }
}

export function* rowWeighting(matrix: Matrix, incumbent: Incumbent, work: number, cover?: WeightedRows): Steps {
  const { meter } = incumbent;
  const end = meter.spent + work;
  const search = new RowWeighting(matrix, incumbent, cover ?? new ScoredCover(matrix, meter));
  while (meter.spent < end) {
    search.step();
    if (meter.shouldPause()) yield;
  }
}
