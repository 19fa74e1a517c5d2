import type { Score } from '../goal.js';
import type { Steps, WorkMeter } from '../steps.js';
import type { Choice } from '../subset.js';
import { Part } from './part.js';
import type { RuledPool } from './pool.js';

/** A subset of a pool, with its value for each part and its count in each group. */
export class RuledSubset implements Score {
  weight = 0;
  /** In no particular order. */
  readonly members: number[] = [];
  /** By group. */
  readonly counts: Int32Array;
  private readonly positions: Int32Array;
  /** The elements that the minimums lack, and the same as a sum of fractions. */
  private missing = 0;
  private missingShares = 0;
  /** The elements beyond the limits. */
  private excess = 0;

  constructor(
    readonly pool: RuledPool,
    readonly meter: WorkMeter,
    readonly parts = pool.parts.map((part) => new Part(part, meter)),
  ) {
    this.positions = new Int32Array(pool.size).fill(-1);
    this.counts = new Int32Array(pool.groups.count);
    for (const least of pool.groups.least) {
      this.missing += least;
      this.missingShares += Math.min(1, least);
    }
    meter.spent += pool.size + pool.groups.count;
  }

  /** Where the shares imply the whole target, only what they come to, which is enough to tell that it is met. */
  get value(): number {
    return this.parts[this.pool.shareCount]?.value ?? this.parts.reduce((sum, { value }) => sum + value, 0);
  }

  get lack(): number {
    if (this.excess > 0) return Infinity;
    let lack = this.missing > 0 ? this.missingShares : 0;
    for (let share = 0; share < this.pool.shareCount; share++) {
      const part = this.parts[share]!;
      if (!part.isMet) lack += 1 - part.value / part.target;
    }
    this.meter.spent += 3 * this.pool.shareCount;
    return lack;
  }

  has(index: number): boolean {
    return this.positions[index]! >= 0;
  }

  hasRoomFor(index: number): boolean {
    const { starts, numbers, most } = this.pool.groups;
    for (let at = starts[index]!; at < starts[index + 1]!; at++)
      if (this.counts[numbers[at]!]! >= most[numbers[at]!]!) return false;
    return true;
  }

  add(index: number): void {
    this.positions[index] = this.members.push(index) - 1;
    this.weight += this.pool.weights[index]!;
    this.move(index, 1);
  }

  remove(index: number): void {
    const { members, positions } = this;
    const last = members.pop()!;
    if (last !== index) positions[(members[positions[index]!] = last)] = positions[index]!;
    positions[index] = -1;
    const weight = this.pool.weights[index]!;
    // Taking a huge weight from the sum would leave only its rounding error.
    this.weight = weight > 1000 * (this.weight - weight) ? this.sumOfWeights() : this.weight - weight;
    this.move(index, -1);
  }

  /** Adds and removes until the members are these, but for any that a limit has no room for. */
  *become(members: readonly number[]): Steps {
    const wanted = new Set(members);
    for (const index of this.members.toReversed()) {
      if (!wanted.has(index)) this.remove(index);
      if (this.meter.shouldPause()) yield;
    }
    for (const index of members) {
      if (!this.has(index) && this.hasRoomFor(index)) this.add(index);
      if (this.meter.shouldPause()) yield;
    }
  }

  snapshot(): Choice {
    return { members: [...this.members], value: this.value, weight: this.sumOfWeights(), lack: this.lack };
  }

  private move(index: number, sign: 1 | -1): void {
    const { slotStarts, slotParts, slotPositions, groups } = this.pool;
    for (let slot = slotStarts[index]!; slot < slotStarts[index + 1]!; slot++)
      this.parts[slotParts[slot]!]!.move(slotPositions[slot]!, sign);
    for (let at = groups.starts[index]!; at < groups.starts[index + 1]!; at++) {
      const group = groups.numbers[at]!;
      const others = sign > 0 ? this.counts[group]!++ : --this.counts[group]!;
      if (others >= groups.most[group]!) this.excess += sign;
      if (others >= groups.least[group]!) continue;
      this.missing -= sign;
      this.missingShares -= sign / groups.least[group]!;
    }
    this.meter.spent += 30;
  }

  private sumOfWeights(): number {
    return this.members.reduce((sum, index) => sum + this.pool.weights[index]!, 0);
  }
}
