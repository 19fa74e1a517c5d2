import type { Selection } from '../../objective.js';
import type { Incumbent } from '../incumbent.js';
import { randomBelow } from '../random.js';
import type { Steps } from '../steps.js';
import { type Choice, Subset } from '../subset.js';
import { ElementList } from './element-list.js';
import { LeastMissed } from './least-missed.js';
import type { Matrix } from './matrix.js';
import { ScoredCover } from './scored-cover.js';

/** An item's score rises by this share of what it was at first. */
const RISE = 1 / 8;
/** An easing takes off this share of what a score has risen by. */
const EASING = 0.1;
/** An element that has left stays out for up to this many moves. */
const MOST_TABU = 3;
/** The incumbent is told of gains after this much work for each element, since a copy of a large choice is dear. */
const WORK_PER_REPORT = 200;

export type WeightedRows = Selection &
  Pick<ScoredCover, 'scores' | 'margins' | 'coveredValue' | 'uncovered' | 'uncoveredCount' | 'touched' | 'raise'> &
  Partial<Pick<ScoredCover, 'relief'>>;

/**
 * Row weighting local search (after Gao, Yao, Weise and Li, 2015). It stays just under the best weight, covers a
 * random uncovered item and drops what is least missed. Items that stay uncovered count for more and more.
 * An addition is judged together with the members that it would relieve, which is what dense problems need.
 */
export class RowWeighting {
  private readonly subset: Subset;
  private readonly leastMissed: LeastMissed;
  private readonly firstScores: Float64Array;
  private raises = 0;
  /** The move on which each element last came or went. Ties go to the one left alone longest. */
  private readonly changedAt: Float64Array;
  private move = 10;
  /** The latest addition, and during an exchange the one before it. Neither may leave yet. */
  private newest = -1;
  private previous = -1;
  /** The best choice of this walk, by element, and the elements that have moved since. */
  private readonly isInBest: Uint8Array;
  private readonly moved: ElementList;
  private best = { value: 0, weight: Infinity };
  /** The incumbent's best when this walk last looked. */
  private known: Choice | undefined;

  constructor(
    private readonly matrix: Matrix,
    private readonly incumbent: Incumbent,
    private readonly cover: WeightedRows = new ScoredCover(matrix, incumbent.meter),
    /** After so many raises, the scores sink back towards what they were at first. They must be whole numbers. */
    private readonly raisesPerEasing = Infinity,
  ) {
    this.subset = new Subset(() => cover, matrix.weights, incumbent.meter);
    this.firstScores = cover.scores.slice();
    this.changedAt = new Float64Array(matrix.elementCount);
    this.leastMissed = new LeastMissed(this.subset, cover.margins, this.changedAt);
    this.isInBest = new Uint8Array(matrix.elementCount);
    this.moved = new ElementList(matrix.elementCount);
  }

  /** Goes on from where it stopped, unless another search has done better since. */
  *run(work: number): Steps {
    const { incumbent, subset } = this;
    const { meter } = incumbent;
    const end = meter.spent + work;
    if (incumbent.best !== this.known) {
      for (const element of subset.members.concat(incumbent.best.members)) this.note(element);
      yield* subset.become(incumbent.best.members);
      this.record();
    }
    while (meter.spent < end) {
      const reportAt = Math.min(end, meter.spent + WORK_PER_REPORT * subset.poolSize);
      while (this.stepUntil(reportAt)) yield;
      incumbent.consider({ ...this.best, snapshot: () => this.bestChoice() });
    }
    this.known = incumbent.best;
  }

  /** The hot loop, which V8 compiles poorly inside a generator. True if it is time to pause. */
  private stepUntil(end: number): boolean {
    const { meter } = this.incumbent;
    while (meter.spent < end) {
      this.step();
      if (meter.shouldPause()) return true;
    }
    return false;
  }

  private step(): void {
    const { cover, subset, incumbent } = this;
    this.move++;
    incumbent.meter.spent += 100;
    const limit = this.best.weight * (1 - 1e-9);
    if (incumbent.goal.isMet(cover.coveredValue) || cover.uncoveredCount === 0) {
      if (subset.weight < limit) this.record();
      return this.removeWeakest();
    }
    const item = this.anyUncovered();
    const added = this.bestCoverer(item);
    if (added < 0) return this.raise(item);
    const before = subset.value;
    this.exchange(added, limit);
    if (cover.uncoveredCount > 0 && subset.value <= before) this.raise(this.anyUncovered());
  }

  /**
   * The coverer whose exchange saves most, with weight priced at the weakest member's rate, or −1 if each would lose.
   * Needs cannot tell whom an element would relieve, so there it is the one that gains most for its weight.
   */
  private bestCoverer(item: number): number {
    const { covererStarts, coverers, weights } = this.matrix;
    const { changedAt, cover, subset, move } = this;
    const { margins } = cover;
    const tabuSince = move - 1 - randomBelow(this.incumbent.random, MOST_TABU);
    const weakest = this.weakest();
    const rate = weakest >= 0 && weights[weakest]! > 0 ? margins[weakest]! / weights[weakest]! : 0;
    let best = -1;
    let bestSaving = 0;
    for (let at = covererStarts[item]!, end = covererStarts[item + 1]!; at < end; at++) {
      const element = coverers[at]!;
      // With needs, some coverers of an uncovered item are members already.
      if (changedAt[element]! >= tabuSince || subset.has(element)) continue;
      const saving = cover.relief
        ? margins[element]! + cover.relief(element, rate, this.newest) - rate * weights[element]!
        : margins[element]! / weights[element]!;
      if (saving > bestSaving || (saving === bestSaving && (best < 0 || changedAt[element]! < changedAt[best]!))) {
        best = element;
        bestSaving = saving;
      }
    }
    this.incumbent.meter.spent += 3 * (covererStarts[item + 1]! - covererStarts[item]!);
    return best;
  }

  /** The member that is least missed, of those that may leave, or −1. */
  private weakest(): number {
    const { touched } = this.cover;
    while (touched.size > 0) {
      const element = touched.pop();
      const mayLeave = element !== this.newest && element !== this.previous && this.subset.has(element);
      this.leastMissed.update(element, mayLeave);
    }
    return this.leastMissed.winner;
  }

  /** Adds the element, and drops members until the weight is within the limit and none is needless. */
  private exchange(element: number, limit: number): void {
    const { cover, subset } = this;
    subset.add(element);
    this.note(element);
    this.previous = this.newest;
    this.newest = element;
    while (subset.members.length > 0) {
      const weakest = this.weakest();
      if (subset.weight <= limit && (weakest < 0 || cover.margins[weakest]! > 0)) break;
      this.removeWeakest();
    }
    if (this.previous >= 0) cover.touched.add(this.previous);
    this.previous = -1;
  }

  private removeWeakest(): void {
    const weakest = this.weakest();
    const element = weakest >= 0 ? weakest : this.subset.members[0];
    if (element === undefined) return;
    this.subset.remove(element);
    this.note(element);
  }

  private anyUncovered(): number {
    return this.cover.uncovered[randomBelow(this.incumbent.random, this.cover.uncoveredCount)]!;
  }

  private raise(item: number): void {
    this.cover.raise(item, RISE * this.firstScores[item]!);
    if (++this.raises >= this.raisesPerEasing) this.ease();
  }

  private ease(): void {
    const { cover, firstScores } = this;
    for (let item = 0; item < firstScores.length; item++) {
      const excess = cover.scores[item]! - firstScores[item]!;
      if (excess > 0) cover.raise(item, -Math.ceil(EASING * excess));
    }
    this.raises = 0;
    this.incumbent.meter.spent += 6 * firstScores.length;
  }

  private note(element: number): void {
    this.changedAt[element] = this.move;
    this.cover.touched.add(element);
    this.moved.add(element);
  }

  private record(): void {
    const { moved, subset } = this;
    while (moved.size > 0) {
      const element = moved.pop();
      this.isInBest[element] = subset.has(element) ? 1 : 0;
    }
    this.best = { value: this.cover.coveredValue, weight: subset.weight };
  }

  private bestChoice(): Choice {
    const { isInBest, matrix } = this;
    const members: number[] = [];
    for (let element = 0; element < isInBest.length; element++) if (isInBest[element]) members.push(element);
    const weight = members.reduce((sum, member) => sum + matrix.weights[member]!, 0);
    return { members, value: this.best.value, weight };
  }
}
