import { createRandom } from '../../core/search/random.js';
import type { Block } from './all-pairs.js';

/** The most pairs that are kept, in 256 MiB. */
const MOST_PAIRS = 2 ** 25;
/** A pair is not kept if both its rows have more neighbours than this. They are likely to be twins, and never asked about. */
const CROWD = 1024;

/** Who is near whom among some rows, from all their pairs. */
export class Graph {
  /** By row: two sums of random marks of its neighbours. */
  private readonly sums: Int32Array;
  private readonly marks: Int32Array;
  private readonly degrees: Int32Array;
  /** By row: 1 if one of its pairs was not kept. */
  private readonly isPartial: Uint8Array;
  private blocks: Int32Array[] = [];
  private room = MOST_PAIRS;
  /** Row r's neighbours are `rows[starts[r] … starts[r + 1])`. */
  private readonly starts: Int32Array;
  private rows = new Int32Array(0);

  /** `reaches` decides a pair in doubt. A row that `isApart` is near to none. */
  constructor(
    private readonly isApart: Uint8Array,
    private readonly reaches: (a: number, b: number) => boolean,
  ) {
    const [count, random] = [isApart.length, createRandom(1)];
    this.sums = new Int32Array(2 * count);
    this.marks = this.sums.map(() => random() * 2 ** 32);
    this.degrees = new Int32Array(count);
    this.isPartial = new Uint8Array(count);
    this.starts = new Int32Array(count + 2);
  }

  /** Takes each block once, in any order. */
  add({ index, pairs }: Block): void {
    const { isApart, isPartial, degrees, starts } = this;
    let size = 0;
    for (let at = 0; at < pairs.length; at += 2) {
      const isSure = pairs[at + 1]! >= 0;
      const a = pairs[at]!;
      const b = isSure ? pairs[at + 1]! : ~pairs[at + 1]!;
      if (isApart[a] || isApart[b]) continue;
      const forth = isSure || this.reaches(a, b);
      const back = isSure || this.reaches(b, a);
      if (forth) this.count(a, b);
      if (back && a !== b) this.count(b, a);
      if (forth && back && Math.min(degrees[a]!, degrees[b]!) <= CROWD && this.room-- > 0) {
        starts[(pairs[size++] = a) + 2]!++;
        starts[(pairs[size++] = b) + 2]! += Number(a !== b);
      } else if (forth || back) {
        isPartial[a] = isPartial[b] = 1;
      }
    }
    this.blocks[index] = pairs.slice(0, size);
  }

  /** After the last block. */
  end(): this {
    const { starts } = this;
    for (let row = 1; row < starts.length; row++) starts[row]! += starts[row - 1]!;
    const rows = (this.rows = new Int32Array(starts.at(-1)!));
    for (const pairs of this.blocks) {
      for (let at = 0; at < pairs.length; at += 2) {
        rows[starts[pairs[at]! + 1]!++] = pairs[at + 1]!;
        if (pairs[at] !== pairs[at + 1]) rows[starts[pairs[at + 1]! + 1]!++] = pairs[at]!;
      }
    }
    this.blocks = [];
    return this;
  }

  /** In their order. Undefined if they were not all kept. */
  near(row: number): Int32Array | undefined {
    return this.isPartial[row] ? undefined : this.rows.subarray(this.starts[row], this.starts[row + 1]);
  }

  /** A hash of the row's neighbours, in 64 bits. */
  hashOf(row: number): string {
    return `${this.sums[2 * row]} ${this.sums[2 * row + 1]}`;
  }

  private count(row: number, neighbour: number): void {
    this.degrees[row]!++;
    this.sums[2 * row]! += this.marks[2 * neighbour]!;
    this.sums[2 * row + 1]! += this.marks[2 * neighbour + 1]!;
  }
}
