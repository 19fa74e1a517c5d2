import type { Element } from '../../core/element.js';
import type { SetFamily } from '../../core/objective.js';
import { withRoom } from '../slots.js';
import { type Concave, type FeatureKey, type Features, forEachFeature } from './payload.js';

const SET = 0;
const TOTAL = 1;
const WORTH = 2;
const STRIDE = 3;

/** One feature's (set, total, g(total)) in each set that has any of it, so memory follows what is stored. */
interface Column {
  entries: Float64Array;
  end: number;
}

/** A gain is f({x}) less the overlap with a set, which only the features that both have add to. */
export class FeatureSets implements SetFamily<Features> {
  private readonly columns = new Map<FeatureKey, Column>();
  /** By set number. It is −1 for a set that is not being asked about. */
  private overlaps: Float64Array = new Float64Array(0);
  private current: Features = [];
  private singleton = 0;

  constructor(private readonly g: Concave) {}

  load({ payload }: Element<Features>): number {
    this.current = payload;
    let singleton = 0;
    forEachFeature(payload, (_, amount) => (singleton += this.g(amount)));
    return (this.singleton = singleton);
  }

  gains(sets: Int32Array, count: number, gains: Float64Array): void {
    for (let i = 0; i < count; i++) this.overlaps = withRoom(this.overlaps, sets[i]! + 1);
    this.overlaps.fill(-1);
    for (let i = 0; i < count; i++) this.overlaps[sets[i]!] = 0;
    forEachFeature(this.current, (key, amount) => {
      const column = this.columns.get(key);
      if (column) this.addOverlaps(column, amount);
    });
    for (let i = 0; i < count; i++) gains[sets[i]!] = Math.max(0, this.singleton - this.overlaps[sets[i]!]!);
  }

  private addOverlaps({ entries, end }: Column, amount: number): void {
    const { g, overlaps } = this;
    const alone = g(amount);
    for (let at = 0; at < end; at += STRIDE) {
      const set = entries[at + SET]! | 0;
      if (overlaps[set] === -1) continue;
      overlaps[set]! += alone - (g(entries[at + TOTAL]! + amount) - entries[at + WORTH]!);
    }
  }

  add(set: number): void {
    this.overlaps = withRoom(this.overlaps, set + 1);
    forEachFeature(this.current, (key, amount) => {
      let column = this.columns.get(key);
      if (!column) this.columns.set(key, (column = { entries: new Float64Array(2 * STRIDE), end: 0 }));
      // A set that is being filled is most often the newest.
      let at = column.end - STRIDE;
      while (at >= 0 && column.entries[at + SET] !== set) at -= STRIDE;
      if (at < 0) {
        at = column.end;
        column.end += STRIDE;
        column.entries = withRoom(column.entries, column.end);
        column.entries[at + SET] = set;
        column.entries[at + TOTAL] = 0;
      }
      column.entries[at + WORTH] = this.g((column.entries[at + TOTAL]! += amount));
    });
  }

  clear(sets: readonly number[]): void {
    const cleared = new Set(sets);
    for (const [key, column] of this.columns) {
      const { entries } = column;
      for (let at = column.end - STRIDE; at >= 0; at -= STRIDE) {
        if (!cleared.has(entries[at + SET]!)) continue;
        column.end -= STRIDE;
        entries.copyWithin(at, column.end, column.end + STRIDE);
      }
      if (column.end === 0) this.columns.delete(key);
    }
  }
}
