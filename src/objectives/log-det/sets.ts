import type { Element } from '../../core/element.js';
import type { SetFamily } from '../../core/objective.js';
import { Slots, withRoom } from '../slots.js';
import type { Vector } from '../vectors/read-vector.js';
import { substitute, type TriangularRow } from '../vectors/row-sums.js';
import { type KernelSettings, KernelTable, noveltyOf } from './kernel.js';

/** One element's row in a Cholesky factor of I + K/σ². Sets that begin alike share their first rows. */
interface Row extends TriangularRow {
  readonly slot: number;
  /** The rows that follow this one in some set, by slot. */
  readonly next: Map<number, Row>;
  sets: number;
  /** The entry that the element loaded at `solvedAt` would have in this row's column. */
  solved: number;
  solvedAt: number;
}

/** A gain is one forward substitution: it yields the row that the element would add to the set's factor. */
export class LogDetSets implements SetFamily<Vector> {
  private readonly slots = new Slots<Vector>();
  private readonly firstRows = new Map<number, Row>();
  private readonly factors: (Row[] | undefined)[] = [];
  private table: KernelTable;
  private current: Vector = [];
  private loads = 0;
  /** The current element's entries of K/σ², by slot, if `comparedAt` is this load. */
  private kernel: Float64Array = new Float64Array(0);
  private comparedAt = 0;
  private newRow: Float64Array = new Float64Array(0);

  constructor(private readonly settings: KernelSettings) {
    this.table = new KernelTable(settings);
  }

  load({ payload }: Element<Vector>): number {
    this.table.check(payload);
    this.current = payload;
    this.loads++;
    return Math.log1p(this.settings.precision) / 2;
  }

  gains(sets: Int32Array, count: number, gains: Float64Array): void {
    for (let i = 0; i < count; i++) gains[sets[i]!] = Math.log1p(this.solve(this.factors[sets[i]!] ?? [])) / 2;
  }

  /** Fills `newRow`, and returns its novelty. */
  private solve(factor: readonly Row[]): number {
    const newRow = (this.newRow = withRoom(this.newRow, factor.length));
    let known = 0;
    for (; known < factor.length && factor[known]!.solvedAt === this.loads; known++)
      newRow[known] = factor[known]!.solved;
    if (known < factor.length) {
      const kernel = this.compared();
      for (let j = known; j < factor.length; j++) newRow[j] = kernel[factor[j]!.slot]!;
      substitute(factor, newRow, known);
      for (let j = known; j < factor.length; j++) {
        factor[j]!.solved = newRow[j]!;
        factor[j]!.solvedAt = this.loads;
      }
    }
    return noveltyOf(this.settings, newRow, factor.length);
  }

  private compared(): Float64Array {
    if (this.comparedAt !== this.loads) {
      this.kernel = withRoom(this.kernel, this.slots.end);
      this.table.compare(this.current, this.slots.end, this.kernel);
      this.comparedAt = this.loads;
    }
    return this.kernel;
  }

  add(set: number): void {
    const factor = (this.factors[set] ??= []);
    const following = factor.at(-1)?.next ?? this.firstRows;
    const row = following.get(this.slots.find(this.current) ?? -1) ?? this.createRow(factor);
    following.set(row.slot, row);
    row.sets++;
    factor.push(row);
  }

  private createRow(factor: readonly Row[]): Row {
    const novelty = this.solve(factor);
    const diagonal = Math.sqrt(1 + novelty);
    const slot = this.slots.hold(this.current);
    this.table.put(slot, this.current);
    const entries = this.newRow.slice(0, factor.length);
    return { slot, entries, diagonal, next: new Map(), sets: 0, solved: novelty / diagonal, solvedAt: this.loads };
  }

  clear(sets: readonly number[]): void {
    for (const set of sets) {
      let following = this.firstRows;
      for (const row of this.factors[set] ?? []) {
        if (--row.sets === 0) {
          following.delete(row.slot);
          this.slots.release(row.slot);
        }
        following = row.next;
      }
      this.factors[set] = undefined;
    }
    // With nothing stored, any length is right again.
    if (this.slots.size === 0) this.table = new KernelTable(this.settings);
  }
}
