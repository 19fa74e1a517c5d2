import type { Incumbent } from '../incumbent.js';
import { randomBelow } from '../random.js';
import type { Steps } from '../steps.js';
import type { Choice } from '../subset.js';
import { CoverCounts } from './cover-counts.js';
import type { Matrix } from './matrix.js';

/** An item that no exchange covers gains this share of a penalty halfway between its multiplier and the mean. */
const RISE = 0.1;
/** What each easing takes off the part of a penalty that is above the multiplier. */
const EASING = 0.1;

/**
 * Local search for a cover of every item, on weight plus a penalty for each uncovered item (after Yagiura, Kishida and
 * Ibaraki, 2006). A move adds one element and drops those that it makes worth less than their weight. Penalties rise
 * where no move helps, and sink back towards the Lagrangian multipliers, which keeps the walk near the linear program.
 */
export class PenaltyWalk {
  private weight = 0;
  private move = 10;
  private readonly cover: CoverCounts;
  private readonly penalties: Float64Array;
  private readonly meanPenalty: number;
  private readonly members = new Set<number>();
  /** By member: the penalties of the items that it alone covers. */
  private readonly losses: Float64Array;
  /** The move on which each element last came or went. */
  private readonly changedAt: Float64Array;
  /** Scratch: the members that an element overlaps, and by member the penalties that it would take over. */
  private readonly rivals: Int32Array;
  private readonly overlaps: Float64Array;

  constructor(
    private readonly matrix: Matrix,
    private readonly multipliers: Float64Array,
    private readonly incumbent: Incumbent,
  ) {
    this.cover = new CoverCounts(matrix.itemCount);
    this.meanPenalty = incumbent.best.weight / matrix.itemCount;
    this.penalties = multipliers.map((multiplier) => 2 * multiplier + this.meanPenalty);
    this.losses = new Float64Array(matrix.elementCount);
    this.changedAt = new Float64Array(matrix.elementCount);
    this.overlaps = new Float64Array(matrix.elementCount);
    this.rivals = new Int32Array(matrix.itemCount);
    for (const element of incumbent.best.members) this.add(element);
  }

  *run(work: number): Steps {
    const { meter } = this.incumbent;
    for (const end = meter.spent + work; meter.spent < end;) {
      this.step();
      if (meter.shouldPause()) yield;
    }
  }

  private step(): void {
    const { cover, incumbent, matrix } = this;
    this.move++;
    incumbent.meter.spent += 80;
    if (cover.uncoveredCount === 0) {
      incumbent.consider({ value: matrix.totalValue, weight: this.weight, snapshot: () => this.snapshot() });
      this.ease();
      const item = randomBelow(incumbent.random, matrix.itemCount);
      if (cover.uncoveredCount === 0 && cover.counts[item] === 1) this.remove(cover.soleCoverers[item]!);
      return;
    }
    if (this.weight > incumbent.weightToBeat) this.ease();
    const item = cover.uncovered[randomBelow(incumbent.random, cover.uncoveredCount)]!;
    const element = this.bestCoverer(item);
    if (element >= 0) this.exchange(element);
    else this.penalties[item]! += (RISE * (this.meanPenalty + this.multipliers[item]!)) / 2;
  }

  /** The coverer whose exchange saves most, or −1 if none saves anything. */
  private bestCoverer(item: number): number {
    const { covererStarts, coverers } = this.matrix;
    const { changedAt } = this;
    const tabuSince = this.move - 1 - randomBelow(this.incumbent.random, 3);
    let best = -1;
    let bestSaving = 0;
    for (let at = covererStarts[item]!, end = covererStarts[item + 1]!; at < end; at++) {
      const element = coverers[at]!;
      if (changedAt[element]! >= tabuSince) continue;
      const saving = this.savingOf(element);
      if (saving > bestSaving || (best >= 0 && saving === bestSaving && changedAt[element]! < changedAt[best]!)) {
        best = element;
        bestSaving = saving;
      }
    }
    return best;
  }

  private savingOf(element: number): number {
    const { starts, items, weights } = this.matrix;
    const { counts, soleCoverers } = this.cover;
    const { penalties, losses, overlaps, rivals } = this;
    let saving = -weights[element]!;
    let rivalCount = 0;
    for (let at = starts[element]!, end = starts[element + 1]!; at < end; at++) {
      const item = items[at]!;
      if (counts[item] === 0) saving += penalties[item]!;
      else if (counts[item] === 1) {
        const rival = soleCoverers[item]!;
        if (overlaps[rival] === 0) rivals[rivalCount++] = rival;
        overlaps[rival]! += penalties[item]!;
      }
    }
    for (let at = 0; at < rivalCount; at++) {
      const rival = rivals[at]!;
      const surplus = weights[rival]! - losses[rival]! + overlaps[rival]!;
      if (surplus > 0) saving += surplus;
      overlaps[rival] = 0;
    }
    this.incumbent.meter.spent += 14 + 6 * (starts[element + 1]! - starts[element]!);
    return saving;
  }

  private exchange(element: number): void {
    const { starts, items } = this.matrix;
    const { counts, soleCoverers } = this.cover;
    this.add(element);
    for (let at = starts[element]!, end = starts[element + 1]!; at < end; at++) {
      if (counts[items[at]!] === 2) this.dropIfNeedless(soleCoverers[items[at]!]! ^ element);
    }
  }

  private ease(): void {
    const { penalties, multipliers, losses } = this;
    const { counts, soleCoverers } = this.cover;
    for (let item = 0; item < penalties.length; item++) {
      const drop = EASING * (penalties[item]! - multipliers[item]!);
      penalties[item]! -= drop;
      if (counts[item] === 1) losses[soleCoverers[item]!]! -= drop;
    }
    for (const member of this.members) this.dropIfNeedless(member);
    this.incumbent.meter.spent += 6 * penalties.length;
  }

  private dropIfNeedless(member: number): void {
    if (this.losses[member]! < this.matrix.weights[member]!) this.remove(member);
  }

  private add(element: number): void {
    const { starts, items, weights } = this.matrix;
    const { cover, penalties, losses } = this;
    losses[element] = 0;
    for (let at = starts[element]!, end = starts[element + 1]!; at < end; at++) {
      const item = items[at]!;
      const others = cover.cover(item, element);
      if (others === 0) losses[element] += penalties[item]!;
      else if (others === 1) losses[cover.soleCoverers[item]! ^ element]! -= penalties[item]!;
    }
    this.members.add(element);
    this.weight += weights[element]!;
    this.noteChange(element);
  }

  private remove(element: number): void {
    const { starts, items, weights } = this.matrix;
    const { cover, penalties, losses } = this;
    for (let at = starts[element]!, end = starts[element + 1]!; at < end; at++) {
      const item = items[at]!;
      if (cover.uncover(item, element) === 1) losses[cover.soleCoverers[item]!]! += penalties[item]!;
    }
    this.members.delete(element);
    this.weight -= weights[element]!;
    this.noteChange(element);
  }

  private noteChange(element: number): void {
    const { starts } = this.matrix;
    this.changedAt[element] = this.move;
    this.incumbent.meter.spent += 30 + 6 * (starts[element + 1]! - starts[element]!);
  }

  private snapshot(): Choice {
    const members = [...this.members];
    this.weight = members.reduce((sum, member) => sum + this.matrix.weights[member]!, 0);
    return { members, value: this.matrix.totalValue, weight: this.weight };
  }
}
