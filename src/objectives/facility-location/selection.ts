import type { Element } from '../../core/element.js';
import type { Selection, SelectionAccelerators } from '../../core/objective.js';
import type { Vector } from '../vectors/read-vector.js';
import { sumRows } from '../vectors/row-sums.js';
import { PoolBounds } from './pool-bounds.js';
import type { References } from './references.js';

const NOBODY = -1;

/** Keeps each reference point's two most similar members, so that a loss needs no search. */
export class FacilitySelection implements Selection, SelectionAccelerators {
  readonly queryCost: number;
  readonly updateCost: number;
  private readonly members: number[] = [];
  /** The similarities of `members`, in the same order. */
  private readonly rows: Float64Array[] = [];
  private readonly best: Float64Array;
  private readonly second: Float64Array;
  private readonly bestMember: Int32Array;
  private readonly secondMember: Int32Array;
  /** By pool index; summed again on the first query after a move. */
  private readonly losses: Float64Array;
  private lossesAreCurrent = true;
  private readonly sum = new Float64Array(1);
  private readonly bounds: PoolBounds | undefined;

  constructor(
    private readonly references: References,
    private readonly pool: readonly Element<Vector>[],
  ) {
    const { count, dimensions, capacity } = references;
    this.best = new Float64Array(count);
    this.second = new Float64Array(count);
    this.bestMember = new Int32Array(count).fill(NOBODY);
    this.secondMember = new Int32Array(count).fill(NOBODY);
    this.losses = new Float64Array(pool.length);
    this.queryCost = 20 + (count / 2) * (pool.length > capacity ? dimensions : 1);
    this.updateCost = this.queryCost + 8 * count;
    if (references.isBounded && pool.length <= capacity) this.bounds = new PoolBounds(references, pool, this.best);
  }

  get accelerators(): this {
    return this;
  }

  gain(index: number): number {
    sumRows('excess', this.best, this.references.similarities(this.pool[index]!.payload), this.sum);
    return this.sum[0]!;
  }

  gainAtMost(index: number): number {
    return this.bounds ? this.bounds.of(index) : this.gain(index);
  }

  loss(index: number): number {
    const { losses, best, second, bestMember } = this;
    if (!this.lossesAreCurrent) {
      for (const member of this.members) losses[member] = 0;
      for (let point = 0; point < best.length; point++) {
        if (bestMember[point] !== NOBODY) losses[bestMember[point]!]! += best[point]! - second[point]!;
      }
      this.lossesAreCurrent = true;
    }
    return losses[index]!;
  }

  add(index: number): void {
    const { second } = this;
    const row = this.references.similarities(this.pool[index]!.payload);
    this.members.push(index);
    this.rows.push(row);
    for (let point = 0; point < row.length; point++) {
      if (row[point]! > second[point]!) this.rank(point, index, row[point]!);
    }
    this.noteChange();
  }

  remove(index: number): void {
    const { members, rows, best, second, bestMember, secondMember } = this;
    const position = members.indexOf(index);
    members.splice(position, 1);
    rows.splice(position, 1);
    for (let point = 0; point < best.length; point++) {
      if (bestMember[point] !== index && secondMember[point] !== index) continue;
      best[point] = second[point] = 0;
      bestMember[point] = secondMember[point] = NOBODY;
      for (let i = 0; i < rows.length; i++) {
        if (rows[i]![point]! > second[point]!) this.rank(point, members[i]!, rows[i]![point]!);
      }
    }
    this.noteChange();
  }

  private noteChange(): void {
    this.lossesAreCurrent = false;
    this.bounds?.noteChange();
  }

  /** Enters a member whose similarity beats the point's second best. */
  private rank(point: number, member: number, similarity: number): void {
    const isBest = similarity > this.best[point]!;
    this.second[point] = isBest ? this.best[point]! : similarity;
    this.secondMember[point] = isBest ? this.bestMember[point]! : member;
    if (!isBest) return;
    this.best[point] = similarity;
    this.bestMember[point] = member;
  }
}
