import type { SetAccelerators } from '../../core/accelerators.js';
import type { Element } from '../../core/element.js';
import type { SetFamily } from '../../core/objective.js';
import type { Interval } from './payload.js';

/** A block is halved past this many numbers, so that an insertion moves few. */
const BLOCK = 512;

/** The position of the first stretch that ends at or after `at`. */
function firstReaching(block: readonly number[], at: number): number {
  let low = 0;
  for (let high = block.length >> 1; low < high;) {
    const middle = (low + high) >> 1;
    if (block[2 * middle + 1]! < at) low = middle + 1;
    else high = middle;
  }
  return 2 * low;
}

/** A union of intervals, as stretches that do not touch, in rising order. */
class Union {
  /** Each block is start, end, start, end, …. */
  constructor(private readonly blocks: number[][] = [[]]) {}

  /** Adds up the gaps, so that a covered interval gives exactly 0. */
  gain(start: number, end: number): number {
    const { blocks } = this;
    let gain = 0;
    let index = this.blockFor(start);
    for (let at = firstReaching(blocks[index]!, start); index < blocks.length; index++, at = 0) {
      for (const block = blocks[index]!; at < block.length; at += 2) {
        if (block[at]! >= end) return gain + (end - start);
        if (block[at]! > start) gain += block[at]! - start;
        start = block[at + 1]!;
        if (start >= end) return gain;
      }
    }
    return gain + (end - start);
  }

  add(start: number, end: number): void {
    const { blocks } = this;
    const index = this.blockFor(start);
    let past = index + 1;
    while (past < blocks.length && blocks[past]![0]! <= end) past++;
    // The blocks in between lie wholly inside the interval.
    if (past > index + 1) blocks[index]!.push(...blocks.splice(index + 1, past - index - 1).at(-1)!);
    const block = blocks[index]!;
    const from = firstReaching(block, start);
    let to = from;
    while (to < block.length && block[to]! <= end) to += 2;
    if (to === from) block.splice(from, 0, start, end);
    else block.splice(from, to - from, Math.min(start, block[from]!), Math.max(end, block[to - 1]!));
    if (block.length > BLOCK) blocks.splice(index + 1, 0, block.splice(2 * (block.length >> 2)));
  }

  clone(): Union {
    return new Union(this.blocks.map((block) => block.slice()));
  }

  /** The first block that ends at or after `at`, or else the last. */
  private blockFor(at: number): number {
    let low = 0;
    for (let high = this.blocks.length - 1; low < high;) {
      const middle = (low + high) >> 1;
      if (this.blocks[middle]!.at(-1)! < at) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

export class IntervalSets implements SetFamily<Interval>, SetAccelerators<Interval> {
  private readonly unions: (Union | undefined)[] = [];
  private start = 0;
  private end = 0;

  get accelerators(): this {
    return this;
  }

  load({ payload }: Element<Interval>): number {
    [this.start, this.end] = payload;
    return this.end - this.start;
  }

  gains(sets: Int32Array, count: number, gains: Float64Array): void {
    const { start, end } = this;
    for (let at = 0; at < count; at++) gains[sets[at]!] = this.unions[sets[at]!]?.gain(start, end) ?? end - start;
  }

  add(set: number): void {
    if (this.start < this.end) (this.unions[set] ??= new Union()).add(this.start, this.end);
  }

  clear(sets: readonly number[]): void {
    for (const set of sets) this.unions[set] = undefined;
  }

  copySets(from: number, to: number, count: number): void {
    for (let step = 0; step < count; step++) this.unions[to + step] = this.unions[from + step]?.clone();
  }
}
