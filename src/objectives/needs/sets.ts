import type { SetAccelerators } from '../../core/accelerators.js';
import type { Element } from '../../core/element.js';
import type { SetFamily } from '../../core/objective.js';
import type { Terms } from '../coverage/terms.js';
import { Slots } from '../slots.js';
import { type Amounts, forEachAmount } from './payload.js';

const NOT_HELD = -1;
/** Rows widen by at least this many sets. */
const WIDENING = 32;

/** How much of each item each set holds, up to the item's need. */
export class NeedSets implements SetFamily<Amounts>, SetAccelerators<Amounts> {
  private readonly rows = new Slots<string>();
  /** The amount in a set is at `row * width + set`. Bytes serve until an amount does not fit in one. */
  private held: Uint8Array | Float64Array = new Uint8Array(0);
  private width = 0;
  /** The current element's entries that count. */
  private count = 0;
  private readonly items: string[] = [];
  private readonly itemRows: number[] = [];
  private readonly amounts: number[] = [];
  private readonly needs: number[] = [];
  private readonly worths: number[] = [];
  private current: Amounts | undefined;
  private singleton = 0;

  constructor(private readonly terms: Terms) {}

  get accelerators(): this {
    return this;
  }

  load({ payload }: Element<Amounts>): number {
    if (payload === this.current) return this.singleton;
    this.current = payload;
    this.count = this.singleton = 0;
    forEachAmount(payload, (item, amount) => {
      const need = this.terms.needOf(item);
      const worth = this.terms.worthOf(item);
      if (need === 0 || worth === 0) return;
      const at = this.count++;
      this.items[at] = item;
      this.itemRows[at] = this.rows.find(item) ?? NOT_HELD;
      this.amounts[at] = Math.min(amount, need);
      this.needs[at] = need;
      this.worths[at] = worth;
      this.singleton += worth * this.amounts[at];
    });
    return this.singleton;
  }

  /** Sums in the element's own order, so that the result does not depend on which items have rows. */
  gains(sets: Int32Array, count: number, gains: Float64Array): void {
    for (let index = 0; index < count; index++) {
      this.makeRoomFor(sets[index]!);
      gains[sets[index]!] = 0;
    }
    const { held, width } = this;
    for (let at = 0; at < this.count; at++) {
      const row = this.itemRows[at]!;
      const amount = this.amounts[at]!;
      const need = this.needs[at]!;
      const worth = this.worths[at]!;
      for (let index = 0; index < count; index++) {
        const set = sets[index]!;
        const lack = row === NOT_HELD ? need : need - held[row * width + set]!;
        gains[set]! += worth * Math.min(amount, lack);
      }
    }
  }

  add(set: number): void {
    this.makeRoomFor(set);
    for (let at = 0; at < this.count; at++) {
      if (this.itemRows[at] === NOT_HELD) this.itemRows[at] = this.newRow(this.items[at]!);
      const cell = this.itemRows[at]! * this.width + set;
      const amount = Math.min(this.needs[at]!, this.held[cell]! + this.amounts[at]!);
      if ((amount & 0xff) !== amount && this.held instanceof Uint8Array) this.held = Float64Array.from(this.held);
      this.held[cell] = amount;
    }
  }

  clear(sets: readonly number[]): void {
    const { held, width, rows } = this;
    const cleared = sets.filter((set) => set < width);
    for (let row = 0; row < rows.end; row++) {
      let lost = 0;
      for (const set of cleared) {
        lost += held[row * width + set]!;
        held[row * width + set] = 0;
      }
      if (lost > 0 && !held.subarray(row * width, (row + 1) * width).some(Boolean)) rows.release(row);
    }
    this.current = undefined;
  }

  copySets(from: number, to: number, count: number): void {
    this.makeRoomFor(Math.max(from, to) + count - 1);
    const { held, width } = this;
    for (let start = 0; start < this.rows.end * width; start += width) {
      for (let step = 0; step < count; step++) held[start + to + step] = held[start + from + step]!;
    }
  }

  private newRow(item: string): number {
    const row = this.rows.hold(item);
    if (this.rows.end * this.width > this.held.length) this.reshape(this.width);
    return row;
  }

  private makeRoomFor(set: number): void {
    if (set >= this.width) this.reshape(Math.max(set + WIDENING, Math.ceil(1.25 * this.width)));
  }

  private reshape(width: number): void {
    const former = this.held;
    const length = Math.ceil(1.5 * this.rows.end) * width;
    this.held = former instanceof Uint8Array ? new Uint8Array(length) : new Float64Array(length);
    for (let row = 0; row < this.rows.end; row++) {
      this.held.set(former.subarray(row * this.width, (row + 1) * this.width), row * width);
    }
    this.width = width;
  }
}
