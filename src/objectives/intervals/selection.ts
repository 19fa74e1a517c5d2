import type { Selection } from '../../core/objective.js';
import type { Segments } from './segments.js';

/** A segment tree of how often each segment is covered, so that a long interval costs no more than a short one. */
export class IntervalSelection implements Selection {
  readonly queryCost: number;
  private readonly leaves: number;
  /** By node, from 1: the chosen intervals that were counted on it as a whole. */
  private readonly covers: Int32Array;
  /** By node: the length below it that is covered never, and exactly once, by what was counted on it and below. */
  private readonly never: Float64Array;
  private readonly once: Float64Array;

  constructor(private readonly segments: Segments) {
    const height = Math.ceil(Math.log2(Math.max(1, segments.lengths.length)));
    this.queryCost = 8 * (height + 1);
    this.leaves = 2 ** height;
    this.covers = new Int32Array(2 * this.leaves);
    this.never = new Float64Array(2 * this.leaves);
    this.once = new Float64Array(2 * this.leaves);
    for (let node = 2 * this.leaves - 1; node > 0; node--) this.update(node);
  }

  gain(index: number): number {
    return this.lengthCovered(index, 0, 1, 0, this.leaves);
  }

  loss(index: number): number {
    return this.lengthCovered(index, 1, 1, 0, this.leaves);
  }

  add(index: number): void {
    this.count(index, 1, 1, 0, this.leaves);
  }

  remove(index: number): void {
    this.count(index, -1, 1, 0, this.leaves);
  }

  /** The length of the element, within a node's segments, that the node and those below cover so many times. */
  private lengthCovered(index: number, times: number, node: number, from: number, to: number): number {
    const first = this.segments.firsts[index]!;
    const end = this.segments.ends[index]!;
    if (end <= from || to <= first) return 0;
    if (first <= from && to <= end) return times === 0 ? this.never[node]! : this.once[node]!;
    const left = times - this.covers[node]!;
    if (left < 0) return 0;
    const middle = (from + to) >> 1;
    return (
      this.lengthCovered(index, left, 2 * node, from, middle) +
      this.lengthCovered(index, left, 2 * node + 1, middle, to)
    );
  }

  private count(index: number, change: number, node: number, from: number, to: number): void {
    const first = this.segments.firsts[index]!;
    const end = this.segments.ends[index]!;
    if (end <= from || to <= first) return;
    if (first <= from && to <= end) {
      this.covers[node]! += change;
    } else {
      this.count(index, change, 2 * node, from, (from + to) >> 1);
      this.count(index, change, 2 * node + 1, (from + to) >> 1, to);
    }
    this.update(node);
  }

  private update(node: number): void {
    const { never, once, leaves } = this;
    const bare = node < leaves ? never[2 * node]! + never[2 * node + 1]! : (this.segments.lengths[node - leaves] ?? 0);
    const single = node < leaves ? once[2 * node]! + once[2 * node + 1]! : 0;
    const covers = this.covers[node];
    never[node] = covers === 0 ? bare : 0;
    once[node] = covers === 0 ? single : covers === 1 ? bare : 0;
  }
}
